// A silicon fin on its substrate, in nanometres, with a metal gate over its middle and a
// metal contact at each end. Oxide fills the rest. The cells are cuboids.

// The cells between each two planes are multiplied by this.
DefineConstant[fineness = 1];

// The planes between the blocks, and the number of cells between them.
x[] = {-50, -30, -12, 12, 30, 50};   nx[] = {4, 4, 8, 4, 4};
y[] = {-30, -15, -5, 5, 15, 30};     ny[] = {3, 3, 6, 3, 3};
z[] = {-60, 0, 20, 40, 55};          nz[] = {9, 6, 7, 3};

Point(1) = {x[0], y[0], z[0]};
corner = 1;
For i In {0 : #nx[] - 1}
  made[] = Extrude{x[i + 1] - x[i], 0, 0}{Point{corner}; Layers{Ceil(fineness * nx[i])};};
  corner = made[0];
EndFor

e = 0.01;  far = 1000;
For j In {0 : #ny[] - 1}
  edge[] = Curve In BoundingBox{-far, y[j] - e, -far, far, y[j] + e, far};
  Extrude{0, y[j + 1] - y[j], 0}{Curve{edge[]}; Layers{Ceil(fineness * ny[j])}; Recombine;}
EndFor
For k In {0 : #nz[] - 1}
  floor[] = Surface In BoundingBox{-far, -far, z[k] - e, far, far, z[k] + e};
  Extrude{0, 0, z[k + 1] - z[k]}{Surface{floor[]}; Layers{Ceil(fineness * nz[k])}; Recombine;}
EndFor

silicon[] = {Volume In BoundingBox{-far, -far, -far, far, far, e},
             Volume In BoundingBox{-far, -5 - e, -e, far, 5 + e, 40 + e}};
metal[] = {Volume In BoundingBox{-12 - e, -15 - e, 20 - e, 12 + e, 15 + e, far},
           Volume In BoundingBox{-far, -5 - e, 40 - e, -30 + e, 5 + e, far},
           Volume In BoundingBox{30 - e, -5 - e, 40 - e, far, 5 + e, far}};
metal[] -= {silicon[]};
oxide[] = Volume{:};
oxide[] -= {silicon[], metal[]};

Physical Volume("silicon", 1) = {silicon[]};
Physical Volume("oxide", 2) = {oxide[]};
Physical Volume("metal", 3) = {metal[]};

sink[] = Surface In BoundingBox{-far, -far, -far, far, far, z[0] + e};
top[] = Surface In BoundingBox{-far, -far, z[4] - e, far, far, far};
sides[] = Abs(CombinedBoundary{Volume{:};});
sides[] -= {sink[], top[]};
Physical Surface("sink", 1) = {sink[]};
Physical Surface("top", 2) = {top[]};
Physical Surface("sides", 3) = {sides[]};
