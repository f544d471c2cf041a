//! Ambisonic orders, and the channels that belong to them.

/// The highest order that is rendered.
pub const MAX_ORDER: usize = 7;
/// The channels of [`MAX_ORDER`].
pub const MAX_CHANNELS: usize = channel_count(MAX_ORDER);

/// The number of channels up to and including `order`.
pub const fn channel_count(order: usize) -> usize {
    (order + 1) * (order + 1)
}

/// The order that a channel belongs to.
pub const fn order_of_channel(channel: usize) -> usize {
    channel.isqrt()
}
