//! The engine's imports, and telling which engine it is.

use crate::abi::family::Family;
use crate::abi::{API_VERSION, EngineCvar, GlConfig};
use std::ffi::{CStr, c_char, c_int, c_void};
use vkarena_core::vk;

type Text = *const c_char;
type Table = *const *const c_void;

pub const PRINT_ALL: c_int = 0;
pub const PRINT_DEVELOPER: c_int = 1;
pub const ERROR_DROP: c_int = 1;
pub const EXECUTE_NEXT: c_int = 1;

macro_rules! imports {
    (all { $($field:ident = $name:literal: $kind:ty;)* } some { $($rare:ident = $rare_name:literal: $rare_kind:ty;)* }) => {
        /// The imports that the module uses. None may be called while anything is owned or locked.
        #[derive(Clone, Copy)]
        pub struct Engine {
            pub family: Family,
            $(pub $field: $kind,)*
            $(pub $rare: Option<$rare_kind>,)*
        }

        impl Engine {
            /// # Safety
            /// `table` must be of this family.
            unsafe fn read(family: Family, table: Table) -> Option<Self> {
                // SAFETY: the caller's promise; each slot has the type that the family's header gives it.
                unsafe {
                    Some(Self {
                        family,
                        $($field: slot(family, table, $name)?,)*
                        $($rare: slot(family, table, $rare_name),)*
                    })
                }
            }
        }
    };
}

imports! {
    all {
        print = "Printf": unsafe extern "C" fn(c_int, Text, ...);
        error = "Error": unsafe extern "C" fn(c_int, Text, ...);
        milliseconds = "Milliseconds": unsafe extern "C" fn() -> c_int;
        cvar_get = "Cvar_Get": unsafe extern "C" fn(Text, Text, c_int) -> *mut EngineCvar;
        cvar_set = "Cvar_Set": unsafe extern "C" fn(Text, Text);
        cvar_integer = "Cvar_VariableIntegerValue": unsafe extern "C" fn(Text) -> c_int;
        add_command = "Cmd_AddCommand": unsafe extern "C" fn(Text, extern "C" fn());
        remove_command = "Cmd_RemoveCommand": unsafe extern "C" fn(Text);
        argument_count = "Cmd_Argc": unsafe extern "C" fn() -> c_int;
        argument = "Cmd_Argv": unsafe extern "C" fn(c_int) -> Text;
        execute = "Cmd_ExecuteText": unsafe extern "C" fn(c_int, Text);
        // Two engines answer with a long, of which this is the low half.
        read_file = "FS_ReadFile": unsafe extern "C" fn(Text, *mut *mut u8) -> c_int;
        free_file = "FS_FreeFile": unsafe extern "C" fn(*mut u8);
        list_files = "FS_ListFiles": unsafe extern "C" fn(Text, Text, *mut c_int) -> *mut Text;
        free_file_list = "FS_FreeFileList": unsafe extern "C" fn(*mut Text);
        write_file = "FS_WriteFile": unsafe extern "C" fn(Text, *const u8, c_int);
        file_exists = "FS_FileExists": unsafe extern "C" fn(Text) -> c_int;
        play_video = "CIN_PlayCinematic": unsafe extern "C" fn(Text, c_int, c_int, c_int, c_int, c_int) -> c_int;
        run_video = "CIN_RunCinematic": unsafe extern "C" fn(c_int) -> c_int;
        upload_video = "CIN_UploadCinematic": unsafe extern "C" fn(c_int);
        write_video_frame = "CL_WriteAVIVideoFrame": unsafe extern "C" fn(*const u8, c_int);
    }
    some {
        describe_cvar = "Cvar_SetDescription": unsafe extern "C" fn(*mut EngineCvar, Text);
        start_input = "IN_Init": unsafe extern "C" fn(*mut c_void);
        stop_input = "IN_Shutdown": unsafe extern "C" fn();
        restart_input = "IN_Restart": unsafe extern "C" fn();
        open_window = "VKimp_Init": unsafe extern "C" fn(*mut GlConfig);
        close_window = "VKimp_Shutdown": unsafe extern "C" fn(c_int);
        set_scaling = "CL_SetScaling": unsafe extern "C" fn(f32, c_int, c_int);
        vulkan_loader = "VK_GetInstanceProcAddr": vk::PFN_vkGetInstanceProcAddr;
        create_surface = "VK_CreateSurface": unsafe extern "C" fn(vk::Instance, *mut vk::SurfaceKHR) -> c_int;
    }
}

/// # Safety
/// `table` must have the slot that `name` has in this family, and `F` must be a function pointer.
unsafe fn slot<F: Copy>(family: Family, table: Table, name: &str) -> Option<F> {
    // SAFETY: the caller's promise.
    unsafe {
        let slot = table.add(family.import_slot(name)?);
        (!slot.read().is_null()).then(|| slot.cast::<F>().read())
    }
}

extern "C" fn do_nothing() {}

/// Makes only calls that are harmless under each of the three tables. C ignores arguments that a function lacks.
///
/// # Safety
/// `table` must be an engine's.
unsafe fn family_of(table: Table) -> Option<Family> {
    use Family::*;
    // SAFETY: each call is explained where it is made.
    unsafe {
        // Quake3e has a clock where the others allocate. Allocating nothing moves a pointer by a few bytes at most.
        let clock: unsafe extern "C" fn(c_int, c_int, Text, Text, c_int) -> c_int =
            slot(Quake3e, table, "Microseconds")?;
        let tick = || clock(0, 1, c"".as_ptr(), c"".as_ptr(), 0);
        let before = tick();
        std::thread::sleep(std::time::Duration::from_millis(2));
        if tick().wrapping_sub(before) >= 1500 {
            return Some(Quake3e);
        }
        // The other two agree up to here. Then ioquake3 reads a cvar where OpenArena's engine adds a command.
        let as_open_arena = Engine::read(OpenArena, table)?;
        let read_or_add: unsafe extern "C" fn(Text, extern "C" fn()) -> c_int =
            slot(Ioquake3, table, "Cvar_VariableIntegerValue")?;
        let name = c"r_apiProbe".as_ptr();
        let echoes = |(text, number): (&CStr, c_int)| {
            (as_open_arena.cvar_set)(name, text.as_ptr());
            read_or_add(name, do_nothing) == number
        };
        if [(c"7151", 7151), (c"8", 8)].into_iter().all(echoes) {
            return Some(Ioquake3);
        }
        (as_open_arena.remove_command)(name);
        // ioquake3 had these imports too until 2015, with other exports.
        let version = (as_open_arena.cvar_get)(c"version".as_ptr(), c"".as_ptr(), 0).as_ref()?;
        let version = CStr::from_ptr(version.text).to_bytes();
        (version.starts_with(b"OpenArena") || version.starts_with(b"ioq3+oa")).then_some(OpenArena)
    }
}

impl Engine {
    /// `None`, with a message in the console, for an engine that is none of the three.
    ///
    /// # Safety
    /// `table` must be null or an engine's. All of them start with `Printf`.
    pub unsafe fn recognise(version: c_int, table: Table) -> Option<Self> {
        // SAFETY: the caller's promise.
        unsafe {
            let print: unsafe extern "C" fn(c_int, Text, ...) =
                slot(Family::Ioquake3, Some(table).filter(|table| !table.is_null())?, "Printf")?;
            let engine = (version == API_VERSION).then(|| Self::read(family_of(table)?, table)).flatten();
            if engine.is_none() {
                let message = c"vkarena: this engine is not supported; it needs ioquake3, OpenArena's engine or Quake3e with renderer API 8\n";
                print(PRINT_ALL, c"%s".as_ptr(), message.as_ptr());
            }
            engine
        }
    }
}
