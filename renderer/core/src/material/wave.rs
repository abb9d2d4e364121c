//! Waves over time. The stock renderer reads them from tables of 1024 steps, and so do these: its sine spreads a whole
//! turn over 1023 of them, which shifts large rotating textures visibly.

use vkarena_formats::script::{Wave, WaveForm};

fn step(turns: f64) -> f32 {
    ((turns * 1024.0) as i64 & 1023) as f32
}

pub fn sine(turns: f64) -> f32 {
    (step(turns) * (std::f32::consts::TAU / 1023.0)).sin()
}

/// Random values from -1 to 1 at whole numbers, joined by straight lines.
fn noise(at: f64) -> f32 {
    let value = |whole: i64| {
        let mixed = (whole as u32).wrapping_mul(0x9e37_79b1);
        ((mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b) >> 16) as f32 / 32767.5 - 1.0
    };
    let (whole, part) = (at.floor() as i64, (at - at.floor()) as f32);
    value(whole) * (1.0 - part) + value(whole.wrapping_add(1)) * part
}

/// How far through its period a wave is.
pub fn phase(wave: &Wave, time: f64) -> f64 {
    f64::from(wave.phase) + time * f64::from(wave.frequency)
}

pub fn value(wave: &Wave, time: f64) -> f32 {
    let turns = phase(wave, time);
    let part = step(turns) / 1024.0;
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
