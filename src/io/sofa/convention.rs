//! The order and the gains that a SOFA file states for its Ambisonic channels.

use super::SofaFile;
use super::geometry::is_in_harmonics;
use super::variable::Variable;
use crate::ambisonics::conventions::{FUMA_CHANNELS, fuma_to_acn_order, fuma_to_sn3d_gain};
use crate::io::failure::damaged;
use crate::io::recording::Stated;
use crate::{Format, Result};

const WHO: &str = "the SOFA file";

/// Channels in a convention that no [`Format`] names are changed to one that it does.
pub fn stated(
    file: &SofaFile,
    responses: &Variable,
    channels: &mut Vec<Vec<f32>>,
) -> Result<Stated> {
    // The AmbisonicsDRIR convention has attributes for this.
    let (order, gains) = (responses.text("ChannelOrdering")?, responses.text("Normalization")?);
    let names = file.variable("ReceiverDescriptions")?.map(|names| names.letters()).transpose()?;
    Ok(match (order.as_str(), gains.as_str(), names.as_deref().unwrap_or_default()) {
        ("acn", "sn3d", _) => Stated::Format(Format::Ambix, WHO),
        ("acn", "n3d", _) => Stated::Format(Format::N3d, WHO),
        ("fuma", "fuma", _) => Stated::Format(Format::Fuma, WHO),
        ("fuma", "sn3d", _) => Stated::Format(Format::FumaSn3d, WHO),
        ("sid", ..) | ("acn" | "fuma", "n3d" | "fuma" | "maxn", _) => {
            converted(channels, &order, &gains)?
        }
        ("fuma", ..) | (.., "wxyz") => Stated::FumaOrder(WHO),
        ("acn", ..) | (.., "wyzx") => Stated::AcnOrder(WHO),
        // The standard asks for N3D here, but published files hold SN3D as well.
        _ if is_in_harmonics(file, "ReceiverPosition")? => Stated::AcnOrder(WHO),
        _ => Stated::UsuallyAmbix,
    })
}

/// Brings the channels to ACN order, and gains that peak at one to SN3D.
fn converted(channels: &mut Vec<Vec<f32>>, order: &str, gains: &str) -> Result<Stated> {
    let (count, peaks_at_one) = (channels.len(), matches!(gains, "fuma" | "maxn"));
    let most = if order == "fuma" || peaks_at_one { FUMA_CHANNELS } else { usize::MAX };
    if count.isqrt().pow(2) != count || count > most {
        return Err(damaged(format_args!(
            "it states {order} order with {gains} gains, which cannot be read for {count} channels"
        )));
    }
    match order {
        "fuma" => fuma_to_acn_order(channels),
        "sid" => {
            *channels = (0..count).map(|acn| std::mem::take(&mut channels[sid(acn)])).collect();
        }
        _ => {}
    }
    if peaks_at_one {
        // MaxN is Furse-Malham without the 3 dB off W.
        for (acn, channel) in channels.iter_mut().enumerate().skip(usize::from(gains == "maxn")) {
            channel.iter_mut().for_each(|sample| *sample *= fuma_to_sn3d_gain(acn));
        }
    }
    Ok(match gains {
        "n3d" => Stated::Format(Format::N3d, WHO),
        "sn3d" | "fuma" | "maxn" => Stated::Format(Format::Ambix, WHO),
        _ => Stated::AcnOrder(WHO),
    })
}

/// A channel's place in Daniel's single index designation, where the degrees of order n run
/// n, -n, n - 1, 1 - n and so on to 0.
fn sid(acn: usize) -> usize {
    let order = acn.isqrt();
    let middle = order * order + order;
    order * order + 2 * (order - acn.abs_diff(middle)) + usize::from(acn < middle)
}
