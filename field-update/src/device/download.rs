//! Installing a package that the firmware has fetched by its own means.

use embedded_storage::nor_flash::NorFlash;
use embedded_storage_async::nor_flash::NorFlash as AsyncNorFlash;
use heapless::Vec;
use pmachine_core::format;

use super::Device;
use super::orders::Order;
use crate::flash::driver::{Blocking, at_once};
use crate::refusal::Refusal;
use crate::wire::message::CHUNK;
use crate::{Guard, Memory, Package, Reason, Warrant};

const FAILED: Refusal = Refusal::plain("the download has failed");

/// A package on its way from HTTP, a radio or a memory card into a [`Device`]. It passes the same checks as an
/// upload, and then goes on trial. An [`Open`](crate::Open) device takes a plain image too.
///
/// ```
/// # use pmachine_update::{Device, Download, Reason};
/// # fn install(device: &mut Device<Vec<i32>>, flash: &mut impl embedded_storage::nor_flash::NorFlash, body: &[&[u8]]) -> Result<(), Reason> {
/// let mut download = Download::new();
/// for piece in body {
///     download.write(device, flash, piece)?;
/// }
/// download.finish()?;
/// # Ok(()) }
/// ```
///
/// The device may be polled, and its script run, between any two pieces.
#[derive(Debug, Default)]
pub struct Download {
    /// What has come of the warrant, or of the next chunk.
    bytes: Vec<u8, { Warrant::SIZE }>,
    stage: Stage,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Stage {
    #[default]
    Header,
    Image {
        offset: u32,
        length: u32,
    },
    Installed,
    Failed,
}

impl Download {
    /// One that is at the start of a package.
    pub const fn new() -> Self {
        Self { bytes: Vec::new(), stage: Stage::Header }
    }

    /// Takes the next bytes, of any number. With the last of them the script is checked, and the next poll puts
    /// it on trial. What follows the package, such as the padding of a transfer's last block, is ignored.
    ///
    /// # Errors
    /// The device refuses the package, or the flash failed. That ends the download. It is also refused if its
    /// header comes while a script is on trial, or is about to be loaded.
    pub fn write<S: AsRef<[i32]> + AsMut<[i32]>, const SETTINGS: usize>(
        &mut self,
        device: &mut Device<S, impl Memory, impl Guard, SETTINGS>,
        flash: &mut impl NorFlash,
        bytes: &[u8],
    ) -> Result<(), Reason> {
        at_once(self.write_async(device, &mut Blocking(flash), bytes))
    }

    /// As [`Self::write`].
    ///
    /// # Errors
    /// The same.
    pub async fn write_async<S: AsRef<[i32]> + AsMut<[i32]>, const SETTINGS: usize>(
        &mut self,
        device: &mut Device<S, impl Memory, impl Guard, SETTINGS>,
        flash: &mut impl AsyncNorFlash,
        bytes: &[u8],
    ) -> Result<(), Reason> {
        let state = &mut device.state;
        for &byte in bytes {
            if self.stage == Stage::Installed {
                break;
            }
            // It is put back unless something fails.
            let mut stage = core::mem::replace(&mut self.stage, Stage::Failed);
            if stage == Stage::Failed || self.bytes.push(byte).is_err() {
                return Err(FAILED.into());
            }
            if stage == Stage::Header
                && let Some((length, is_package)) = self.header()?
            {
                if is_package {
                    if let Some(owner) = state.guard.owner() {
                        let genuine = owner.verify(&self.bytes);
                        owner.grant(genuine)?;
                        state.order(&mut *flash, &Order::Grant).await?;
                    }
                    self.bytes.clear();
                }
                state.order(&mut *flash, &Order::Begin { length, checksum: None }).await?;
                stage = Stage::Image { offset: 0, length };
            }
            if let Stage::Image { offset, length } = stage {
                let end = offset + self.bytes.len() as u32;
                if self.bytes.len() == CHUNK || end >= length {
                    state.order(&mut *flash, &Order::Write { offset, bytes: &self.bytes }).await?;
                    self.bytes.clear();
                    stage = Stage::Image { offset: end, length };
                }
                if end >= length {
                    state.order(&mut *flash, &Order::Finish).await?;
                    stage = Stage::Installed;
                }
            }
            self.stage = stage;
        }
        Ok(())
    }

    /// The length of the image and whether it is in a package, once enough has come to tell.
    fn header(&self) -> Result<Option<(u32, bool)>, Refusal> {
        Ok(match self.bytes.as_chunks::<4>().0 {
            [] | [format::MAGIC] | [format::MAGIC, _] => None,
            &[format::MAGIC, _, length, ..] => Some((u32::from_le_bytes(length), false)),
            [Package::MAGIC, ..] if !self.bytes.is_full() => None,
            _ => Some((Warrant::read(&self.bytes)?.statement.length(), true)),
        })
    }

    /// Says that no more will come.
    ///
    /// # Errors
    /// The package was not all there, or was refused before.
    pub fn finish(self) -> Result<(), Reason> {
        match self.stage {
            Stage::Installed => Ok(()),
            Stage::Failed => Err(FAILED.into()),
            _ => Err("the package is cut short".into()),
        }
    }
}
