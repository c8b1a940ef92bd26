// glClear is undefined for integer targets.

out uvec4 texel;

void main() { texel = uvec4(0u); }
