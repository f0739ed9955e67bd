from surfacelp.plugin import FloatArray

def pack(
    rates: FloatArray,
    costs: FloatArray,
    distinct: int,
    reach: FloatArray,
    nearing: FloatArray,
    room: FloatArray,
) -> FloatArray: ...

class Edges:
    def map(self, state: FloatArray, items: range) -> FloatArray: ...
    def reduce(self, left: FloatArray, right: FloatArray) -> FloatArray: ...
