// Depth-aware (joint bilateral) upsampling of the page-wide field of ambient occlusion and shadow.

uniform sampler2D ambient_field;
uniform vec3 ambient_map;  // the field's centre, and its pixels per pixel of the tile
uniform float ambient_tolerance; // Å
uniform float shadow_strength;
#if BOUNCE
uniform sampler2D bounce_field;
uniform float bounce_strength;
#endif

// Occlusion, shadow, and the broad light, which is negative where it is not known.
// `bounced` is the light that comes back from what occludes, for each share of the sky that is hidden.
vec3 ambient_at(vec2 at, float z, out vec3 bounced) {
    bounced = vec3(0.0);
#if AMBIENT
    vec2 place = (at - page_center) * ambient_map.z + ambient_map.xy - 0.5, share = fract(place);
    vec4 sum = vec4(0.0), colors = vec4(0.0);
    for (int i = 0; i < 4; i++) {
        ivec2 corner = ivec2(i & 1, i >> 1);
        vec2 texel = floor(place) + vec2(corner); // past the field's edge, its target is clear
        vec4 tap = fetch(ambient_field, texel);
        vec2 weights = mix(1.0 - share, share, vec2(corner)) + 0.01;
        float gap = (tap.z - z) / ambient_tolerance;
        float weight = min(tap.w, 1.0) * weights.x * weights.y / (1.0 + gap * gap * gap * gap);
        sum += vec4(tap.xy, 1.0, tap.w) * weight;
#if BOUNCE
        colors += fetch(bounce_field, texel) * weight;
#endif
    }
#if BOUNCE
    bounced = bounce_strength * colors.rgb / max(colors.a, 1e-20);
#endif
    sum /= max(sum.z, 1e-20);
    return vec3(min(sum.xy * vec2(occlusion_strength, shadow_strength), 1.0), sum.w - 1.0);
#else
    return vec3(0.0, 0.0, -1.0);
#endif
}
