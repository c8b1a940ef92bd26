#include "view.glsl"
#include "gbuffer.glsl"
#include "solid.glsl"

flat in vec4 sphere;
flat in uvec2 owner;

void main() {
    vec3 eye = towards_eye(gl_FragCoord.xy);
    // Measuring from the ray's closest point to the centre keeps precision far from the origin.
    vec3 closest = vec3(on_plane(gl_FragCoord.xy), 0.0) - sphere.xyz;
    closest -= dot(closest, eye) * eye;
    float chord = sphere.w * sphere.w - dot(closest, closest);
    if (chord < 0.0) discard;
    float front = sqrt(chord);
    bool capped = cut_ray(sphere.xyz + closest, eye, front, -front);
    vec3 hit = closest + front * eye, normal = hit / sphere.w;
    write_solid(sphere.z + hit.z, normal, sphere.w, capped, dot(normal, normal), owner);
}
