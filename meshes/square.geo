// The unit square, unstructured and refined towards the walls, where the
// Knudsen layers are. Mesh it with: gmsh -2 square.geo
Point(1) = {0, 0, 0};  Point(2) = {1, 0, 0};
Point(3) = {1, 1, 0};  Point(4) = {0, 1, 0};
Line(1) = {1, 2};  Line(2) = {2, 3};  Line(3) = {3, 4};  Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Field[1] = MathEval;
Field[1].F = "0.05 + 1.2 * x * (1 - x) * y * (1 - y)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;

Physical Curve("left", 11) = {4};
Physical Curve("right", 12) = {2};
Physical Curve("bottom", 13) = {1};
Physical Curve("top", 14) = {3};
Physical Surface("sheet", 20) = {1};
