// With CAPS, back faces are moved up to the cutting plane wherever that lies inside the solid.
#include "view.glsl"
#include "gbuffer.glsl"
#include "cut.glsl"
#include "ghost.glsl"

uniform sampler2D winding;
uniform float ambient, inner_shade;

in vec3 position, smooth_normal;
#if BORDER
in vec3 gaps;
flat in uvec2 first, second, third;
#else
flat in uvec2 owner;
#endif
#if RIBBON
in vec3 color;
in vec4 band;
#endif
#if VALUES
#include "values.glsl"
in vec2 value; // times the share of the corners that have one, and that share
#endif
#if GOURAUD
in vec3 diffuse_light, specular_light;
#endif

layout(location = 0) out uvec4 texel;
#if STROKES
layout(location = 1) out uvec4 band_texel;

// The top half of a float is precise enough for a density.
uint halves(float low, float high) { return floatBitsToUint(low) >> 16 | floatBitsToUint(high) & 0xffff0000u; }
#endif

void main() {
#if BORDER
    uvec2 owner = gaps.x <= min(gaps.y, gaps.z) ? first : gaps.y <= gaps.z ? second : third;
#endif
    vec3 right = dFdx(position), up = dFdy(position);
#if FLAT
    vec3 normal = normalize_or_zero(cross(right, up));
    float curvature = 0.0;
#else
    vec3 normal = normalize_or_zero(smooth_normal), turn_right = dFdx(normal), turn_up = dFdy(normal);
    float curvature = sqrt(max(dot(turn_right, turn_right) / dot(right, right), dot(turn_up, turn_up) / dot(up, up)));
    if (!gl_FrontFacing) normal = -normal;
#endif

    uint flags = 0u, paint = owner.x;
#if RIBBON
    paint = paint & 0xff000000u | pack_color(color);
#endif
    uint unlit = owner.x;
#if VALUES
    vec3 mapped = value_color(value.x / max(value.y, 0.5));
#if RIBBON
    mapped = inner_face(mapped, inner_shade * band.w);
#endif
    if (value.y >= 0.5) unlit = paint = paint & 0xff000000u | pack_color(mapped);
#endif
#if GOURAUD
    paint = paint & 0xff000000u | pack_color(unpack_color(paint) * (ambient + diffuse_light) + specular_light);
    flags |= LIT;
#endif
#if ONE_SIDED
    if (!gl_FrontFacing) {
        paint = paint & 0xff000000u | pack_color(unpack_color(unlit) * ambient);
        flags |= LIT;
    }
#endif
#if STROKES
    // Derivatives taken here never straddle two objects, as those of a later pass would.
    vec2 across = dFdx(band.xy), down = dFdy(band.xy), density = sqrt(across * across + down * down);
    band_texel = uvec4(floatBitsToUint(band.xy), halves(density.x, density.y), halves(band.z, band.w));
    flags |= BAND;
#endif

#if CUT
    float cut = cut_depth(position);
    if (dot(cut_plane.xyz, position) > cut) discard;
#endif
#if CAPS
    if (fetch(winding, ivec2(gl_FragCoord.xy)).x < 0.5) discard;
    // The nearest back face lends its colour.
    float behind = cut - position.z;
    gl_FragDepth = window_depth(cut - 0.02 * behind / (behind + 10.0));
    texel = pack_texel(cut, cut_plane.xyz, 0.0, CAP, unlit, owner.y);
#else
    texel = pack_texel(position.z - float(GHOST) * GHOST_SETBACK, normal, curvature, flags, paint, owner.y);
#endif
}
