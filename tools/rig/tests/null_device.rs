//! The null device, under the real game.
#![cfg(target_os = "linux")]

use vkarena_rig::{Counts, DEMO, Display, NullDevice, Result, Setup, Swapchain};

#[test]
fn the_demo_plays_on_the_null_device_which_counts_what_vkinfo_does() -> Result<()> {
    const SIZE: [u32; 2] = [640, 480];
    const FRAMES: u64 = 300;
    // Time stands still, so that the last frame is like the mean.
    let script = format!("cl_freezeDemo 1; wait {}; vkinfo; quit", FRAMES * 2);
    let setup = Setup::validated(SIZE)?.with("r_swapInterval=1").set("activeAction", &script);
    let display = Display::new(SIZE)?;
    let device = NullDevice { modes: "fifo", min_images: 4, ..NullDevice::default() };
    let mut game = setup.on(device).start(&display, &format!("demo {DEMO}"))?;
    let last_frame = game.process.wait_for(&[" tris"])?;
    game.process.wait_for(&["null-device: counts"])?;

    let counts = Counts::of(&game.process)?;
    assert!((FRAMES..FRAMES * 2).contains(&counts.presents), "{counts:?}");
    for (label, total) in [(" draws", counts.draws), (" tris", counts.triangles)] {
        let reported = last_frame.split_once(label).and_then(|(before, _)| before.rsplit(' ').next());
        let ratio = total as f64 / FRAMES as f64 / reported.ok_or("no count")?.parse::<f64>()?;
        assert!((0.7..1.4).contains(&ratio), "{counts:?} against {last_frame}");
    }
    let swapchain = Swapchain::all_of(&game.process)?.pop().ok_or("no swapchain")?;
    assert!(swapchain.mode == "fifo" && swapchain.images >= 4 && swapchain.size == SIZE, "{swapchain:?}");
    game.expect_clean_exit()
}
