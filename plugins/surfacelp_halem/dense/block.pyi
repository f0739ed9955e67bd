from surfacelp.plugin import Model

class Block:
    def __init__(self, model: Model, slots: range, depth: int, lanes: int) -> None: ...
