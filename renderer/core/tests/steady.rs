//! What a frame costs, in counts: allocations, draws and bytes. Times are the benchmark's.

mod support;

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use support::*;

static CALLS: AtomicUsize = AtomicUsize::new(0);
static BYTES: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: every call goes on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        CALLS.fetch_add(1, Relaxed);
        BYTES.fetch_add(layout.size(), Relaxed);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// On all threads.
#[derive(Debug)]
struct Cost {
    /// Allocated to load and start drawing.
    bytes: usize,
    /// In a frame.
    draws: usize,
    /// In 50 later frames.
    allocations: usize,
}

fn cost(fixture: &mut Fixture, surfaces: usize, entities: usize) -> Cost {
    let place = |n: usize| vec3(100.0, (n % 50) as f32 * 3.0 - 75.0, (n / 50 % 50) as f32 * 3.0 - 75.0);
    let tile = |n| Piece::Panel { material: ["red", "glow"][n % 2], corner: place(n), across: -Vec3::Y, up: Vec3::Z };
    let map = Level { pieces: (0..surfaces).map(tile).collect(), ..room("sky") }.compile().to_bytes();
    let before = BYTES.load(Relaxed);
    fixture
        .load_bytes(
            map,
            "glow|{|{|map green|blendFunc add|tcMod turb 0 1 0 1|}|}|sky|{|skyParms - 512 -|{|map blue|}|}",
        )
        .unwrap();
    let card = ModelBuilder::card("blue", 1.0, &[Vec3::ZERO]);
    let mut kinds = [("a.md3", card.md3()), ("b.iqm", card.iqm()), ("c.md3", card.md3())]
        .map(|(name, bytes)| fixture.model(name, bytes, Vec3::ZERO));
    let glow = fixture.material("glow");
    let sprite = &mut kinds[2];
    sprite.kind = EntityKind::Sprite;
    sprite.material = glow;
    sprite.radius = 1.0;
    let mut play = |frames| {
        for _ in 0..frames {
            fixture.scene.clear();
            for (n, mut entity) in (0..entities).zip(kinds.iter().copied().cycle()) {
                entity.pose.origin = place(n) - Vec3::X * 9.0;
                fixture.scene.add_entity(entity);
            }
            fixture.scene.add_light(Light::new(Vec3::X * 90.0, 200.0, Vec3::ONE));
            fixture.view.time_ms += 16;
            fixture.draw(|renderer| renderer.draw_hud_quad(&Quad::new(Vec2::ZERO, Vec2::ONE), glow));
        }
    };
    play(10);
    let bytes = BYTES.load(Relaxed) - before;
    let calls = CALLS.load(Relaxed);
    play(50);
    Cost { bytes, draws: fixture.renderer.statistics().draws, allocations: CALLS.load(Relaxed) - calls }
}

// One test, since the counts are of the whole process.
#[test]
fn steady_frames_allocate_nothing_and_ten_times_the_work_costs_at_most_ten_times() {
    let mut fixture = Fixture::new("r_validate=0");
    cost(&mut fixture, 10, 10);
    let [small, surfaces, entities] = [(500, 90), (5000, 90), (500, 900)].map(|(s, e)| cost(&mut fixture, s, e));
    assert_eq!([small.allocations, surfaces.allocations, entities.allocations], [0; 3], "allocations");
    assert!(
        surfaces.bytes <= small.bytes * 10 && entities.bytes <= small.bytes * 10,
        "bytes: {small:?} {surfaces:?} {entities:?}"
    );
    assert!(
        surfaces.draws == small.draws && entities.draws <= small.draws * 10,
        "draws: {small:?} {surfaces:?} {entities:?}"
    );
}
