#version 450
// A sign that is bent round a drum, seen by a camera that comes close and backs off. It is one strip of triangles.

layout(push_constant) uniform View {
    float seconds;
    float aspect;
} view;

layout(location = 0) out vec2 uv;
layout(location = 1) out float light;

const int FACETS = 128;

void main() {
    uv = vec2(float(gl_VertexIndex / 2) / float(FACETS), gl_VertexIndex % 2);
    float angle = (uv.x - 0.5) * 2.0;
    vec3 point = vec3(sin(angle), uv.y - 0.5, 1.0 - cos(angle));
    light = 0.6 + 0.4 * cos(angle + 0.3);

    // The distance runs from 1.4 down to 0.02, towards the small print.
    float away = 0.5 + 0.5 * cos(view.seconds * 0.3);
    float distance = 0.02 * pow(70.0, away);
    vec3 target = vec3(0.0, 0.4 * (1.0 - distance / 1.4), 0.0);
    float turn = 0.45 * sin(view.seconds * 0.21);
    vec3 seen = mat3(cos(turn), 0.0, sin(turn), 0.0, 1.0, 0.0, -sin(turn), 0.0, cos(turn)) * (point - target);
    seen.z += distance;
    gl_Position = vec4(seen.x * 1.6 / view.aspect, seen.y * 1.6, seen.z - 0.002, seen.z);
}
