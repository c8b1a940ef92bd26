// One direction of the distance transform: spreads seeds along rows (ACROSS) or columns, four pixels at a time. See lines.glsl.

#if ACROSS
uniform sampler2D keys;
#else
uniform isampler2D keys;
#endif
uniform float unit; // score lost per square pixel

out ivec4 best;

#if ACROSS
void spread(ivec2 at, int i) {
    ivec4 offset = i - ivec4(0, 1, 2, 3);
    ivec4 cost = ivec4(min(vec4(offset * offset) * unit + 0.5, 32000.0));
    best = max(best, floatBitsToInt(fetch(keys, ivec2(4 * at.x + i, at.y)).x) + offset - (cost << 16));
}
#endif

void main() {
    ivec2 at = ivec2(gl_FragCoord.xy);
    best = ivec4(0);
#if ACROSS
    // Three loops, since Mesa unrolls only short ones, and a rolled one takes twice as long.
    for (int i = -REACH; i < 0; i++) spread(at, i);
    for (int i = 0; i < 4; i++) spread(at, i);
    for (int i = 4; i <= REACH + 3; i++) spread(at, i);
#else
    for (int i = -REACH; i <= REACH; i++) {
        int cost = int(float(i * i) * unit + 0.5);
        best = max(best, fetch(keys, at + ivec2(0, i)) + i * 256 - (cost << 16));
    }
#endif
}
