// A fin on a block of substrate, in nanometres. It runs along x, and the channel
// is a patch in the middle of its top.
SetFactory("OpenCASCADE");
length = 60;  pitch = 40;  depth = 50;
width = 10;  height = 40;  gate = 20;

Box(1) = {-length/2, -pitch/2, -depth, length, pitch, depth};
Box(2) = {-length/2, -width/2, 0, length, width, height};
BooleanUnion(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Rectangle(100) = {-gate/2, -width/2, height, gate, width};
BooleanFragments{Volume{3}; Delete;}{Surface{100}; Delete;}

e = 0.01;  far = 1000;
channel() = Surface In BoundingBox{-gate/2 - e, -far, height - e, gate/2 + e, far, far};
sink() = Surface In BoundingBox{-far, -far, -far, far, far, -depth + e};
symmetry() = Surface In BoundingBox{-far, -far, -far, -length/2 + e, far, far};
symmetry() += Surface In BoundingBox{length/2 - e, -far, -far, far, far, far};
symmetry() += Surface In BoundingBox{-far, -far, -far, far, -pitch/2 + e, far};
symmetry() += Surface In BoundingBox{-far, pitch/2 - e, -far, far, far, far};
oxide() = Surface{:};
oxide() -= {channel(), sink(), symmetry()};

Physical Surface("channel", 1) = {channel()};
Physical Surface("sink", 2) = {sink()};
Physical Surface("symmetry", 3) = {symmetry()};
Physical Surface("oxide", 4) = {oxide()};
Physical Volume("silicon", 5) = Volume{:};

// Fine in the fin, coarse towards the sink.
Field[1] = MathEval;
Field[1].F = "5 + 0.1 * (Fabs(z) - z)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
