//! A small host for each engine family. Slots are given by number, from the engines' headers, and a call to any slot
//! that the host has not filled ends the test.
#![cfg(any(target_os = "linux", all(windows, target_arch = "x86_64")))]

#[cfg_attr(windows, path = "hosts/windows.rs")]
#[cfg_attr(not(windows), path = "hosts/linux.rs")]
mod system;

use ash::vk;
use std::cell::RefCell;
use std::collections::HashMap;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use vkarena_formats::picture::{Encoding, Picture};
use vkarena_mapgen::box_room;

type Text = *const c_char;
type Slot = *const c_void;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Family {
    Ioquake3,
    OpenArena,
    Quake3e,
}

#[repr(C)]
struct EngineCvar {
    /// The name, value, default and latched value.
    texts: [Text; 4],
    flags_and_modified: [c_int; 2],
    modification_count: c_int,
}

#[derive(Default)]
struct State {
    console: String,
    cvars: HashMap<String, String>,
    /// What was registered: the value's place, and the flags.
    registered: HashMap<String, (*mut EngineCvar, c_int)>,
    /// The commands that the module has asked for.
    executed: String,
    arguments: [&'static CStr; 2],
    title: String,
    commands: HashMap<String, extern "C" fn()>,
    files: HashMap<String, Vec<u8>>,
    is_window_open: bool,
    window: Option<system::Window>,
    vulkan: Option<ash::Entry>,
}

thread_local!(static STATE: RefCell<State> = RefCell::default());

fn text(pointer: Text) -> String {
    // SAFETY: the module passes C strings.
    unsafe { CStr::from_ptr(pointer) }.to_string_lossy().into_owned()
}

fn put<T>(place: *mut T, value: T) {
    // SAFETY: the module passes a place for the answer.
    unsafe { place.write(value) }
}

extern "C" fn unexpected() {
    panic!("the module called a slot that it has no use for");
}
extern "C" fn nothing() -> usize {
    0
}
/// Variadic in C. On x86-64, and on AArch64 Linux, the first arguments arrive in the same registers.
extern "C" fn print(_level: c_int, format: Text, message: Text) {
    assert_eq!(text(format).trim_end(), "%s");
    STATE.with_borrow_mut(|state| state.console += &text(message));
}
extern "C" fn microseconds() -> i64 {
    std::time::UNIX_EPOCH.elapsed().unwrap().as_micros() as i64
}
fn leaked(text: &str) -> Text {
    CString::new(text).unwrap().into_raw()
}
extern "C" fn cvar_get(name: Text, default: Text, flags: c_int) -> *mut EngineCvar {
    STATE.with_borrow_mut(|state| {
        let value = leaked(state.cvars.entry(text(name)).or_insert(text(default)));
        let texts = [std::ptr::null(), value, value, std::ptr::null()];
        let cvar = Box::into_raw(Box::new(EngineCvar { texts, flags_and_modified: [0; 2], modification_count: 0 }));
        state.registered.insert(text(name), (cvar, flags));
        cvar
    })
}
extern "C" fn cvar_set(name: Text, value: Text) {
    STATE.with_borrow_mut(|state| {
        state.cvars.insert(text(name), text(value));
        if let Some(&(cvar, _)) = state.registered.get(&text(name)) {
            // SAFETY: it is never freed, and only this thread uses it.
            let cvar = unsafe { &mut *cvar };
            cvar.texts[1] = leaked(&text(value));
            cvar.modification_count += 1;
        }
    });
}
extern "C" fn execute(_when: c_int, command: Text) {
    STATE.with_borrow_mut(|state| state.executed += &text(command));
}
extern "C" fn list_files(_folder: Text, _suffix: Text, count: *mut c_int) -> *const Text {
    put(count, 2);
    Box::leak(Box::new([c"first.shader".as_ptr(), c"last.shader".as_ptr()])).as_ptr()
}
extern "C" fn cvar_integer(name: Text) -> c_int {
    STATE.with_borrow(|state| state.cvars.get(&text(name)).and_then(|value| value.parse().ok()).unwrap_or(0))
}
extern "C" fn add_command(name: Text, run: extern "C" fn()) {
    STATE.with_borrow_mut(|state| state.commands.insert(text(name), run));
}
extern "C" fn remove_command(name: Text) {
    STATE.with_borrow_mut(|state| state.commands.remove(&text(name)));
}
extern "C" fn argument_count() -> c_int {
    2
}
extern "C" fn argument(index: c_int) -> Text {
    STATE.with_borrow(|state| state.arguments[index as usize].as_ptr())
}
extern "C" fn read_file(name: Text, bytes: *mut *const u8) -> c_int {
    let file = STATE.with_borrow(|state| state.files.get(&text(name)).map(|file| (file.as_ptr(), file.len() as c_int)));
    put(bytes, file.map_or(std::ptr::null(), |file| file.0));
    file.map_or(-1, |file| file.1)
}
extern "C" fn write_file(name: Text, bytes: *const u8, length: c_int) {
    // SAFETY: the module passes this many bytes.
    let bytes = unsafe { std::slice::from_raw_parts(bytes, length as usize) };
    STATE.with_borrow_mut(|state| state.files.insert(text(name), bytes.to_vec()));
}
extern "C" fn start_input(window: *mut c_void) {
    let title = system::title(window);
    STATE.with_borrow_mut(|state| (state.is_window_open, state.title) = (true, title));
}
extern "C" fn close_window() {
    STATE.with_borrow_mut(|state| (state.is_window_open, state.window) = (false, None));
}
extern "C" fn open_window(config: *mut c_int) {
    put(config.wrapping_byte_add(11304).cast(), [64, 64]);
    let window = system::Window::open();
    STATE.with_borrow_mut(|state| (state.is_window_open, state.window) = (true, Some(window)));
}
fn vulkan() -> ash::Entry {
    // SAFETY: the system's loader.
    STATE.with_borrow_mut(|state| state.vulkan.get_or_insert_with(|| unsafe { ash::Entry::load() }.unwrap()).clone())
}
extern "C" fn create_surface(instance: vk::Instance, surface: *mut vk::SurfaceKHR) -> c_int {
    let made = STATE.with_borrow(|state| state.window.as_ref().unwrap().create_surface(instance));
    put(surface, made);
    1
}

fn imports(family: Family) -> Vec<Slot> {
    const NO: usize = usize::MAX;
    let slots: [(Slot, [usize; 3]); 26] = [
        (print as Slot, [0, 0, 0]),
        (nothing as Slot, [2, 2, 2]),
        (nothing as Slot, [3, 3, NO]),
        (microseconds as Slot, [NO, NO, 3]),
        (cvar_get as Slot, [8, 8, 10]),
        (cvar_set as Slot, [9, 9, 11]),
        (nothing as Slot, [12, NO, 14]),
        (cvar_integer as Slot, [13, 12, 20]),
        (add_command as Slot, [14, 13, 21]),
        (remove_command as Slot, [15, 14, 22]),
        (argument_count as Slot, [16, 15, 23]),
        (argument as Slot, [17, 16, 24]),
        (execute as Slot, [18, 17, 25]),
        (read_file as Slot, [22, 21, 28]),
        (nothing as Slot, [23, 22, 29]),
        (list_files as Slot, [24, 23, 30]),
        (nothing as Slot, [25, 24, 31]),
        (write_file as Slot, [26, 25, 32]),
        (nothing as Slot, [27, 26, 33]),
        (start_input as Slot, [32, 31, NO]),
        (close_window as Slot, [33, 32, 53]),
        (nothing as Slot, [34, 33, NO]),
        (nothing as Slot, [NO, NO, 42]),
        (open_window as Slot, [NO, NO, 52]),
        (vulkan().static_fn().get_instance_proc_addr as Slot, [NO, NO, 54]),
        (create_surface as Slot, [NO, NO, 55]),
    ];
    let filled = |index| slots.iter().find(|slot| slot.1[family as usize] == index).map(|slot| slot.0);
    (0..[40, 39, 56][family as usize]).map(|index| filled(index).unwrap_or(unexpected as Slot)).collect()
}

fn prepare(version: &str) {
    let cvars =
        "r_mode=-1 r_customwidth=64 r_customheight=64 r_fullscreen=0 r_validate=1 r_picmip=16 developer=1".split(' ');
    let cvars = cvars.filter_map(|pair| pair.split_once('=')).chain([("version", version)]);
    let grey = Picture::from_fn(8, 8, |_, _| [100, 100, 100, 255]).encode(Encoding::Tga).unwrap();
    STATE.with_borrow_mut(|state| {
        state.console.clear();
        state.executed.clear();
        state.registered.clear();
        state.cvars = cvars.map(|(name, value)| (name.into(), value.into())).collect();
        state.files =
            [("grey.tga".into(), grey), ("maps/room.bsp".into(), box_room("grey").compile().to_bytes())].into();
        let halves = Picture::from_fn(8, 8, |x, _| if x < 4 { [255; 4] } else { [0, 0, 0, 255] });
        state.files.insert("halves.tga".into(), halves.encode(Encoding::Tga).unwrap());
        for (file, colour) in [("first", "1 0 0"), ("last", "0 0 1")] {
            let script = format!("twice\n{{\n{{\nmap $whiteimage\nrgbGen const ( {colour} )\n}}\n}}");
            state.files.insert(format!("scripts/{file}.shader"), script.into_bytes());
        }
    });
}

fn run(arguments: [&'static CStr; 2]) {
    STATE.with_borrow_mut(|state| state.arguments = arguments);
    STATE.with_borrow(|state| state.commands[arguments[0].to_str().unwrap()])();
}

/// The window and the cvars are as the engine's own renderer would have them.
fn check_what_the_player_keeps(family: Family) {
    STATE.with_borrow(|state| {
        let values = ["r_ext_max_anisotropy", "r_subdivisions", "r_lodbias"].map(|name| state.cvars[name].as_str());
        let flags = ["r_lodbias", "r_lodCurveError"].map(|name| state.registered[name].1);
        if family == Family::Quake3e {
            assert_eq!((values, flags), (["8", "1", "-2"], [0x4001, 0x4001]));
        } else {
            assert_eq!((values, flags), (["2", "4", "0"], [0x1, 0x201]));
            assert_eq!(state.title, ["ioquake3", "OpenArena"][family as usize]);
        }
    });
}

/// Plays a few frames through a table of exports, and checks their pixels.
fn play(family: Family, exports: *const Slot) {
    macro_rules! call {
        ($slot:expr $(, $value:expr => $kind:ty)*) => {{
            let slot = exports.wrapping_add($slot).cast::<extern "C" fn($($kind),*) -> c_int>();
            // SAFETY: the slot has this signature in the family's header.
            let function = unsafe { slot.read() };
            function($($value),*)
        }};
    }
    let (render_scene, set_colour) = [(15, 16), (15, 17), (16, 17)][family as usize];
    let mut config = [0; 2833];
    call!(1, config.as_mut_ptr() => *mut c_int);
    assert_eq!(config[2826..2828], [64, 64]);
    check_what_the_player_keeps(family);
    // As the game does for a server: after registration has begun, and with no frame before the next file.
    cvar_set(c"r_picmip".as_ptr(), c"0".as_ptr());
    let [halves, twice] = [c"halves", c"twice"].map(|name| call!(4, name.as_ptr() => Text));
    call!(6, c"maps/room.bsp".as_ptr() => Text);
    let grey = call!(5, c"grey".as_ptr() => Text);
    call!(8);

    let mut view = [0; 92];
    view[2..6].copy_from_slice(&[64, 64, 90f32.to_bits(), 90f32.to_bits()]);
    [9, 13, 17].into_iter().for_each(|axis| view[axis] = 1f32.to_bits());
    // As long as OpenArena's, which is the longest.
    let mut sprite = [0; 64];
    for (word, value) in [(0, 2), (17, 64f32.to_bits()), (28, grey as u32), (29, 0xff00_ff00), (33, 4f32.to_bits())] {
        sprite[word] = value;
    }
    let mut frame = |own_call: &dyn Fn()| {
        for time_ms in [0, 50, 100] {
            view[18] = time_ms;
            call!(set_colour + 4, 0 => c_int);
            call!(9);
            call!(10, sprite.as_ptr() => *const u32, 0 => c_int);
            own_call();
            call!(render_scene, view.as_ptr() => *const u32);
            call!(set_colour, &[1.0, 0.0, 0.0, 1.0] => &[f32; 4]);
            call!(set_colour + 1, 0.0 => f32, 0.0 => f32, 8.0 => f32, 8.0 => f32, 0.0 => f32, 0.0 => f32, 1.0 => f32, 1.0 => f32, grey => c_int);
            call!(set_colour, &[1.0; 4] => &[f32; 4]);
            for (x, material) in [(16.0, halves), (32.0, twice)] {
                call!(set_colour + 1, x => f32, 0.0 => f32, 8.0 => f32, 8.0 => f32, 0.0 => f32, 0.0 => f32, 1.0 => f32, 1.0 => f32, material => c_int);
            }
            call!(set_colour + 5, &mut 0 => &mut c_int, &mut 0 => &mut c_int);
        }
        run([c"screenshot", c"shot"]);
        STATE.with_borrow(|state| Picture::decode(&state.files["screenshots/shot.tga"]).unwrap())
    };
    let plain = frame(&|| {});
    let strong = |[x, y]: [u32; 2]| [0, 1, 2].map(|channel| plain.at(x, y)[channel] > 90);
    assert_eq!([[2, 2], [32, 32], [32, 20]].map(strong), [[true, false, false], [false, true, false], [true; 3]]);
    assert_eq!([[18, 2], [22, 2]].map(strong), [[true; 3], [false; 3]], "{family:?} obeys the lock on r_picmip");
    let first_wins = family == Family::Quake3e;
    assert_eq!(strong([34, 2]), [first_wins, false, !first_wins], "{family:?} has its own order of scripts");

    let (near_wall, along) = (&[100.0, 0.0, 20.0], &[100.0, 0.0, 90.0]);
    let lit = frame(&|| match family {
        Family::Ioquake3 => _ = call!(13, near_wall => &[f32; 3], 90.0 => f32, 1.0 => f32, 1.0 => f32, 1.0 => f32),
        Family::OpenArena => _ = call!(16, 5 => c_int, near_wall => &[f32; 3], &[-1.0, 0.0, 0.0] => &[f32; 3]),
        Family::Quake3e => {
            _ = call!(15, near_wall => &[f32; 3], along => &[f32; 3], 90.0 => f32, 1.0 => f32, 1.0 => f32, 1.0 => f32)
        }
    });
    let bright = |picture: &Picture| picture.pixels.iter().filter(|pixel| pixel[0] > 130).count();
    assert!(bright(&lit) > bright(&plain) + 10, "{family:?}: its light or particles show");

    run([c"vkfault", c"device"]);
    for _ in 0..3 {
        call!(set_colour + 4, 0 => c_int);
        call!(set_colour + 5, &mut 0 => &mut c_int, &mut 0 => &mut c_int);
    }
    let restart = if family == Family::Quake3e { "vid_restart keep_window\n" } else { "vid_restart\n" };
    STATE.with_borrow(|state| assert_eq!(state.executed, restart));

    call!(0, if family == Family::Quake3e { 3 } else { 1 } => c_int);
    STATE.with_borrow(|state| {
        assert!(state.commands.is_empty() && !state.is_window_open, "{family:?} is shut down");
        assert!(
            state.console.contains(&format!(" in {family:?}: ")) && !state.console.contains("validation:"),
            "{}",
            state.console
        );
    });
}

struct Module(libloading::Library);

impl Module {
    fn load(file: &std::path::Path) -> Self {
        // SAFETY: the library is the project's own.
        Self(unsafe { libloading::Library::new(file) }.unwrap())
    }

    fn get_api(&self, version: c_int, imports: &[Slot]) -> *const Slot {
        // SAFETY: this is its signature.
        let get_api = unsafe { self.0.get::<extern "C" fn(c_int, *const Slot) -> *const Slot>(b"GetRefAPI") };
        get_api.unwrap()(version, imports.as_ptr())
    }

    /// Answers the table of exports.
    fn start(&self, family: Family, imports: &[Slot]) -> *const Slot {
        prepare(["ioq3 1.36", "OpenArena 3", "Q3 1.32e"][family as usize]);
        let exports = self.get_api(8, imports);
        assert!(!exports.is_null(), "{family:?}");
        exports
    }

    fn check_that_strangers_are_refused(&self) {
        for (api, family) in [(9, Family::Ioquake3), (8, Family::OpenArena)] {
            prepare("ioq3 1.36 of 2013");
            assert!(self.get_api(api, &imports(family)).is_null());
            assert!(STATE.with_borrow(|state| state.console.contains("this engine is not supported")));
        }
    }
}
