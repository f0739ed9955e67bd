from surfacelp.geometry.cone_face import Face

class Cone:
    face: Face
