// From OCCLUSION samples round a point: how much of the sky nearer things hide (x), and how squarely the
// neighbourhood as a whole faces the key light (y). Both run from 0 to 1.

uniform float occlusion_radius; // Å
uniform float relief;
uniform vec3 key_direction;

vec2 surroundings(vec3 position, vec3 normal, vec2 spin, float phase) {
    vec3 up = normalize(mix(towards_eye(gl_FragCoord.xy), normal, relief));
    float radius = occlusion_radius / (pixel * shrink(position.z)), sum = 0.0;
    // Cut paper is shaded only by what stands steeply above it.
    float bias = mix(0.62, 0.18, relief);
    vec4 broad = vec4(normal, 1.0);
    for (int i = 0; i < OCCLUSION; i++) {
        float share = (float(i) + phase) / float(OCCLUSION);
        vec2 at = floor(gl_FragCoord.xy + spoke(i, spin) * (1.0 + radius * share * (0.4 + 0.6 * share)));
        uvec4 texel = fetch(gbuffer, ivec2(clamp(at, vec2(0.0), tile_size - 1.0)));
        vec3 offset = point_at(at + 0.5, depth_of(texel)) - position;
        float square = dot(offset, offset) + 1e-6;
        float height = max(dot(offset, up) * inversesqrt(square) - bias, 0.0) / (1.0 - bias);
        float nearness = 1.0 / (1.0 + square / (12.0 * occlusion_radius * occlusion_radius));
        sum += layer_of(texel) == 0 ? 0.0 : height * nearness;
#if BROAD
        float weight = layer_of(texel) == 0 ? 0.0 : max(1.0 - square / (0.5 * occlusion_radius * occlusion_radius), 0.0);
        broad += vec4(normal_of(texel), 1.0) * weight;
#endif
    }
    return vec2(sum / float(OCCLUSION), 0.5 + 0.5 * dot(normalize(broad.xyz), key_direction));
}
