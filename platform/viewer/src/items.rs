//! The models of items. Maps name only the item; these paths are the game code's.

pub fn models(class: &str) -> Vec<String> {
    let pair = |folder: &str, first: &str, second: &str| {
        [first, second].map(|name| format!("powerups/{folder}/{name}")).to_vec()
    };
    let one = |path: &str| vec![path.to_owned()];
    let names = match class.split_once('_').unwrap_or_default() {
        ("weapon", "rocketlauncher") => one("weapons2/rocketl/rocketl"),
        ("weapon", "grenadelauncher") => one("weapons2/grenadel/grenadel"),
        ("weapon", "plasmagun") => one("weapons2/plasma/plasma"),
        ("weapon", "grapplinghook") => one("weapons2/grapple/grapple"),
        ("weapon", "nailgun") => one("weapons/nailgun/nailgun"),
        ("weapon", "chaingun") => one("weapons/vulcan/vulcan"),
        ("weapon", "prox_launcher") => one("weapons/proxmine/proxmine"),
        ("weapon", weapon) => one(&format!("weapons2/{weapon}/{weapon}")),
        ("ammo", kind) => {
            let kinds = [
                ("shells", "shotgun"),
                ("bullets", "machinegun"),
                ("grenades", "grenade"),
                ("cells", "plasma"),
                ("rockets", "rocket"),
                ("slugs", "railgun"),
                ("nails", "nailgun"),
                ("mines", "proxmine"),
                ("belt", "chaingun"),
            ];
            let weapon = kinds.iter().find(|(ammo, _)| *ammo == kind).map_or(kind, |(_, weapon)| weapon);
            one(&format!("powerups/ammo/{weapon}am"))
        }
        ("item", "armor_shard") => one("powerups/armor/shard"),
        ("item", "armor_combat") => one("powerups/armor/armor_yel"),
        ("item", "armor_body") => one("powerups/armor/armor_red"),
        ("item", "health") => pair("health", "medium_cross", "medium_sphere"),
        ("item", "health_small") => pair("health", "small_cross", "small_sphere"),
        ("item", "health_large") => pair("health", "large_cross", "large_sphere"),
        ("item", "health_mega") => pair("health", "mega_cross", "mega_sphere"),
        ("item", power @ ("quad" | "enviro" | "haste" | "invis" | "regen" | "flight")) => {
            pair("instant", power, &format!("{power}_ring"))
        }
        ("holdable", name) => one(&format!("powerups/holdable/{name}")),
        ("team", "ctf_redflag") => one("flags/r_flag"),
        ("team", "ctf_blueflag") => one("flags/b_flag"),
        _ => Vec::new(),
    };
    names.iter().map(|name| format!("models/{name}.md3")).collect()
}
