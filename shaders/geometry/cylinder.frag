#include "view.glsl"
#include "gbuffer.glsl"
#include "solid.glsl"

flat in vec4 middle, axis;
flat in uvec4 owners;

void main() {
    vec3 eye = towards_eye(gl_FragCoord.xy);
    vec3 origin = vec3(on_plane(gl_FragCoord.xy), 0.0) - middle.xyz;
    origin -= dot(origin, eye) * eye;

    // The stretch of the ray inside the endless cylinder...
    float along = dot(origin, axis.xyz), climb = dot(eye, axis.xyz);
    vec3 offset = origin - along * axis.xyz, drift = eye - climb * axis.xyz;
    float speed = max(dot(drift, drift), 1e-10), nearest = -dot(offset, drift) / speed;
    vec3 miss = offset + nearest * drift;
    float chord = middle.w * middle.w - dot(miss, miss);
    if (chord < 0.0) discard;
    float half_side = sqrt(chord / speed);

    // ...and between the planes of its ends.
    float rate = abs(climb) < 1e-6 ? 1e-6 : climb;
    float level = -along / rate, half_slab = axis.w / abs(rate);
    float front = min(nearest + half_side, level + half_slab), back = max(nearest - half_side, level - half_slab);
    if (front < back) discard;
    bool on_end = level + half_slab < nearest + half_side;

    bool capped = cut_ray(middle.xyz + origin, eye, front, back);
    vec3 radial = (offset + front * drift) / middle.w;
    vec3 normal = on_end ? sign(rate) * axis.xyz : radial;
    uvec2 owner = along + front * climb < 0.0 ? owners.xy : owners.zw;
    write_solid(middle.z + origin.z + front * eye.z, normal, middle.w, capped, dot(radial, radial), owner);
}
