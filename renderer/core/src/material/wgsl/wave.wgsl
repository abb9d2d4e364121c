// The wave forms, each with a period of 1. They step as the stock renderer's tables do; wave.rs says why.
const WAVE_STEPS = 1024.0;
// 2 pi * 1024 / 1023
const WAVE_PERIOD = 6.2893272;

fn wave_sawtooth(phase: f32) -> f32 {
    return floor(fract(phase) * WAVE_STEPS) / WAVE_STEPS;
}

fn wave_inverse_sawtooth(phase: f32) -> f32 {
    return 1.0 - wave_sawtooth(phase);
}

fn wave_sin(phase: f32) -> f32 {
    return sin(wave_sawtooth(phase) * WAVE_PERIOD);
}

fn wave_triangle(phase: f32) -> f32 {
    return 1.0 - abs(fract(wave_sawtooth(phase) + 0.25) * 4.0 - 2.0);
}

fn wave_square(phase: f32) -> f32 {
    return select(-1.0, 1.0, wave_sawtooth(phase) < 0.5);
}
