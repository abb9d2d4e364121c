//! Waves over time. The stock renderer reads them from tables of 1024 steps, and so do these: its sine spreads a whole
//! turn over 1023 of them, which shifts large rotating textures visibly.

use vkarena_formats::script::{Wave, WaveForm};

pub const STEPS: u16 = 1024;

fn step(turns: f64) -> f32 {
    ((turns * f64::from(STEPS)) as i64 & i64::from(STEPS - 1)) as f32
}

pub fn sine(turns: f64) -> f32 {
    (step(turns) * (std::f32::consts::TAU / f32::from(STEPS - 1))).sin()
}

/// From -1 to 1.
fn hash(seed: i64) -> f32 {
    // Odd numbers that spread each bit over the others.
    const MULTIPLIERS: [u32; 2] = [0x9e37_79b1, 0x85eb_ca6b];
    const HALF_RANGE: f32 = u16::MAX as f32 / 2.0;
    let mixed = (seed as u32).wrapping_mul(MULTIPLIERS[0]);
    let high_bits = (mixed ^ mixed >> 15).wrapping_mul(MULTIPLIERS[1]) >> u16::BITS;
    high_bits as f32 / HALF_RANGE - 1.0
}

/// Random values at whole numbers, joined by straight lines.
fn noise(at: f64) -> f32 {
    let whole = at.floor() as i64;
    let part = (at - at.floor()) as f32;
    hash(whole) * (1.0 - part) + hash(whole.wrapping_add(1)) * part
}

/// How far through its period a wave is.
pub fn phase(wave: &Wave, time: f64) -> f64 {
    f64::from(wave.phase) + time * f64::from(wave.frequency)
}

pub fn value(wave: &Wave, time: f64) -> f32 {
    let turns = phase(wave, time);
    let part = step(turns) / f32::from(STEPS);
    let form = match wave.form {
        WaveForm::Sin => sine(turns),
        WaveForm::Triangle => 1.0 - ((part + 0.25).fract() * 4.0 - 2.0).abs(),
        WaveForm::Square => {
            if part < 0.5 {
                1.0
            } else {
                -1.0
            }
        }
        WaveForm::Sawtooth => part,
        WaveForm::InverseSawtooth => 1.0 - part,
        WaveForm::Noise => noise((time + f64::from(wave.phase)) * f64::from(wave.frequency)),
    };
    wave.base + wave.amplitude * form
}
