#version 450
// A triangle that covers the target, with a rectangle of UVs over it.

layout(push_constant) uniform View {
    vec4 uvs;
} view;

layout(location = 0) out vec2 uv;

void main() {
    vec2 corner = vec2(gl_VertexIndex % 2, gl_VertexIndex / 2) * 2.0;
    uv = mix(view.uvs.xy, view.uvs.zw, corner);
    gl_Position = vec4(corner * 2.0 - 1.0, 0.0, 1.0);
}
