// A channel of width 1 and length 6 with a round pocket on either side, open to
// the channel. Mesh it with: gmsh -2 side_pockets.geo
h = 0.16;  fine = 0.06;
radius = 0.9;
opening = 0.55;  // half of the pocket's mouth
centre = 0.5 + Sqrt(radius^2 - opening^2);

Point(1) = {-3, -0.5, 0, h};  Point(2) = {-opening, -0.5, 0, fine};
Point(3) = {0, -centre - radius, 0, h};
Point(4) = {opening, -0.5, 0, fine};  Point(5) = {3, -0.5, 0, h};
Point(6) = {3, 0.5, 0, h};  Point(7) = {opening, 0.5, 0, fine};
Point(8) = {0, centre + radius, 0, h};
Point(9) = {-opening, 0.5, 0, fine};  Point(10) = {-3, 0.5, 0, h};
Point(11) = {0, -centre, 0, h};  Point(12) = {0, centre, 0, h};

Line(1) = {1, 2};  Circle(2) = {2, 11, 3};  Circle(3) = {3, 11, 4};  Line(4) = {4, 5};
Line(5) = {5, 6};
Line(6) = {6, 7};  Circle(7) = {7, 12, 8};  Circle(8) = {8, 12, 9};  Line(9) = {9, 10};
Line(10) = {10, 1};
Curve Loop(1) = {1:10};
Plane Surface(1) = {1};

Physical Curve("left", 11) = {10};
Physical Curve("right", 12) = {5};
Physical Curve("edges", 13) = {1:4, 6:9};
Physical Surface("sheet", 20) = {1};
