// Where lines lie between the pixels of `gbuffer`, and how wide they are.

uniform float line_radius;      // pixels
uniform float depth_threshold;  // Å
uniform float crease_threshold; // distance between two unit normals
uniform float taper, depth_weight, crease_weight, chain_weight, residue_weight;

const float FAR = 1e9;

// The weight of the line between this pixel and a neighbour, and the jump in depth to it.
vec2 edge(uvec4 here, vec3 normal, ivec2 direction) {
    uvec4 there = texelFetch(gbuffer, ivec2(gl_FragCoord.xy) + direction, 0);
    vec3 other = normal_of(there), mean = normal + other;
    float stride = pixel * shrink(depth_of(here));

    // On a plane, a sphere or a cylinder, the chord between two points is square to their mean normal.
    float facing = max(mean.z - convergence * dot(mean.xy, on_plane(gl_FragCoord.xy)), 0.05);
    float slope = -dot(mean.xy, vec2(direction)) * stride / facing;
    float fall = depth_of(here) + slope - depth_of(there);
    float jump = layer_of(there) == 0 ? FAR : sign(fall) * max(abs(fall) - 0.5 * abs(slope), 0.0);
    float past = jump - depth_threshold;
    float weight = clamp(past / depth_threshold, 0.0, 1.0) * mix(0.3, 1.0, clamp(past / taper, 0.0, 1.0));

    // Where neither side is clearly nearer, only one of the two pixels may take the line.
    bool mine = abs(jump) > 2.0 * stride ? jump > 0.0 : direction.x + direction.y > 0;
    float marked = 0.0;
#if CREASES
    float own_curve = max(curvature_of(here), curvature_of(there)) * sqrt(stride * stride + slope * slope);
    float fold = distance(normal, other) - own_curve;
    marked = crease_weight * clamp((fold / crease_threshold - 1.0) * 3.0, 0.0, 1.0);
#endif
#if CUT
    if (has(here, CAP) && !has(there, CAP)) weight = max(weight, 0.8);
#endif
#if BORDERS
    uint differs = here.w ^ there.w;
    marked = max(marked, differs >> 16 != 0u ? max(chain_weight, residue_weight) : differs != 0u ? residue_weight : 0.0);
#endif
    return vec2(max(weight, mine ? marked : 0.0), jump);
}

float edge_radius(float weight, float z) { return line_radius * weight * (1.0 - depth_weight * remoteness(z)); }
