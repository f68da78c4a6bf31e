// The section through a fin in its oxide, in nanometres. The channel is the fin's top.
SetFactory("OpenCASCADE");
pitch = 40;  depth = 50;
width = 10;  height = 40;  channel = 10;

Rectangle(1) = {-pitch/2, -depth, 0, pitch, depth};
Rectangle(2) = {-width/2, 0, 0, width, height - channel};
BooleanUnion(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Rectangle(4) = {-width/2, height - channel, 0, width, channel};
Rectangle(5) = {-pitch/2, 0, 0, pitch, height + 10};
BooleanDifference(6) = {Surface{5}; Delete;}{Surface{3, 4};};
BooleanFragments{Surface{3, 4, 6}; Delete;}{}

Physical Surface("channel", 1) = {4};
Physical Surface("silicon", 2) = {3};
Physical Surface("oxide", 3) = {6};

e = 0.01;  far = 1000;
Physical Curve("sink", 1) = Curve In BoundingBox{-far, -far, -e, far, -depth + e, e};
Physical Curve("top", 2) = Curve In BoundingBox{-far, height + 10 - e, -e, far, far, e};
Physical Curve("symmetry", 3) = {Curve In BoundingBox{-far, -far, -e, -pitch/2 + e, far, e},
                                 Curve In BoundingBox{pitch/2 - e, -far, -e, far, far, e}};

// Fine in the fin, coarse towards the sink.
Field[1] = MathEval;
Field[1].F = "2.5 + 0.05 * (Fabs(y) - y)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
