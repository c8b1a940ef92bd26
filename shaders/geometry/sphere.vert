#include "view.glsl"
#include "atoms.glsl"
#include "sprite.glsl"

in vec4 ball;
in uint atom;

flat out vec4 sphere;
flat out uvec2 owner;

void main() {
    sphere = vec4(to_view(ball.xyz), ball.w);
    owner = identity(atom);
    vec4 box = sphere_box(sphere.xyz, sphere.w);
    gl_Position = plane_to_clip(box.xy + box.zw * quad_corner());
}
