//! Warnings about the inputs of `diff`, and about what the library reports. Python shows them too.

mod elf;
mod finding;
mod flash;
mod mcuboot;
mod records;

use finding::{AS_FIRMWARE, Finding, LARGER};

use crate::cli::io::compression::{Compression, Packing};
use crate::cli::io::firmware::Container;
use crate::patch::{Event, Format};

fn examine(bytes: &[u8], format: Format) -> Option<Finding> {
    packed(bytes)
        .or_else(|| records::finding(bytes))
        .or_else(|| elf::finding(bytes))
        .or_else(|| mcuboot::finding(bytes))
        .or_else(|| flash::finding(bytes, format != Format::Bsdiff))
}

fn packed(bytes: &[u8]) -> Option<Finding> {
    let (name, remedy) = match (Compression::of(bytes), Packing::of(bytes)) {
        (Some(kind), _) => (kind.to_string(), format!("decompress as in '{kind} -dk FILE'")),
        (_, Some(kind)) => (kind.name.into(), "unpack the contents, and compare those".into()),
        _ => return None,
    };
    Some(Finding::new(format!("{name} data"), LARGER, remedy))
}

/// A warning for each of the two inputs, with these `names`, that would give a poor or a useless patch;
/// one for both if they are alike.
pub fn of_inputs([old, new]: [&str; 2], inputs: [&[u8]; 2], format: Format) -> Vec<String> {
    match inputs.map(|bytes| examine(bytes, format)) {
        [Some(one), Some(other)] if one == other => {
            vec![one.message(&format!("{old} and {new} look"))]
        }
        [None, None] => mcuboot::of_half_signed([old, new], inputs).into_iter().collect(),
        findings => (findings.iter().zip([old, new]))
            .filter_map(|(finding, name)| Some(finding.as_ref()?.message(&format!("{name} looks"))))
            .collect(),
    }
}

/// A warning if the images with these `names` start at different `addresses`.
pub(super) fn of_addresses([old, new]: [&str; 2], [from, to]: [Option<u64>; 2]) -> Option<String> {
    let (from, to) = from.zip(to).filter(|(from, to)| from != to)?;
    Some(format!(
        "{old} starts at {from:#x} and {new} at {to:#x}; a patch has no addresses, so unless they are built for \
         different slots, give the slot's start with --range"
    ))
}

/// A warning if `patch` takes an OLD with this `name` as raw bytes, although it holds an image in another form.
pub(super) fn of_raw_old(name: &str, old: &[u8]) -> Option<String> {
    let container = Container::of(old);
    let is_wrapped = match container {
        Container::Binary => false,
        Container::Elf => elf::finding(old).is_some(),
        _ => true,
    };
    let [kind, _] = container.names();
    is_wrapped.then(|| {
        format!("{name} looks like {kind}, and is taken as raw bytes; if the patch is for the image in it, {AS_FIRMWARE}")
    })
}

/// The warning, if any, for an event in the work on files with these names.
pub fn of_event([old, new]: [&str; 2], event: Event) -> Option<String> {
    Some(match event {
        Event::NoEspDescription => format!(
            "{old} lacks the description that ESP-IDF gives an application; if it is a bootloader, \
             the device will refuse the patch"
        ),
        Event::TooLargeForDetools => format!(
            "{new} has 128 MiB or more, so detools' C library will refuse the patch; 'tausync \
             patch' and 'detools apply_patch' take it"
        ),
        Event::UncheckedOld => format!(
            "the patch copies bytes from after the image in {old}, such as its signature, which the \
             validation hash does not cover; {new} is right only if {old} is the very file that the \
             patch was made for, so make the patch again with this release"
        ),
        Event::InPlace { plan, uncopied, ample_slot }
            if uncopied > 1024.max(plan.patch_len / 2) =>
        {
            format!(
                "the slot is tight: the patch holds {uncopied} bytes of {new} whose source in {old} is \
                 erased before they are written; in a slot of {ample_slot} bytes it could copy them all"
            )
        }
        _ => return None,
    })
}
