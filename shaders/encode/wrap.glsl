// What lies beyond the edges of a picture.

// Brings a whole pixel coordinate into 0..size.
float wrap(float pixel, float size, uint mode) {
    float period = mode == WRAP_REFLECT ? 2.0 * size : size;
    float repeated = pixel - period * floor((pixel + 0.5) / period);
    repeated = lesser(repeated, 2.0 * size - 1.0 - repeated);
    // The comparisons also turn NaN into a pixel that exists.
    return lesser(greater(mode == WRAP_REPEAT || mode == WRAP_REFLECT ? repeated : pixel, 0.0), size - 1.0);
}
