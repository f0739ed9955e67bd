from surfacelp.faces.face import Face

class Cone:
    face: Face
