// The fin of fin.geo, with cells of 1.5 nm at the channel. The temperature peaks
// along the channel's edges, in a layer that coarser cells miss.
Include "fin.geo";

Field[2] = MathEval;
Field[2].F = "1.5 + 0.5 * Max(40 - z, Fabs(x) - 10)";
Field[3] = Min;
Field[3].FieldsList = {1, 2};
Background Field = 3;
