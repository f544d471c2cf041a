"""Writes the files in this folder with other people's encoders. It needs sox, flac, h5py, sofar and soundfile."""

import subprocess
from pathlib import Path

import h5py
import numpy as np
import sofar
import soundfile as sf

HERE = Path(__file__).parent
RATE = 16_000
TAPS = 32
# The ACN numbers of W, X, Y, Z, U, V, S, T and R.
SID = [0, 3, 1, 2, 8, 4, 7, 5, 6]


def room() -> np.ndarray:
    """A short AmbiX response in 16-bit steps: a source at 4, 3, 0 heard at frame 240, then a decay."""
    rng = np.random.default_rng(0)
    decay = 0.02 * np.exp(-np.arange(700) / 90)[:, None]
    samples = np.zeros((1000, 4))
    samples[300:] = decay * rng.standard_normal((700, 4)) * [1, 0.58, 0.58, 0.58]
    samples[240] = 0.5 * np.array([1, 0.6, 0, 0.8])
    return np.round(samples * 32768) / 32768


def write_audio(samples: np.ndarray) -> None:
    plain = HERE / "room.wav"
    sf.write(plain, samples, RATE, "PCM_16")
    for name, subtype, container, endian in [
        ("rf64.wav", "PCM_24", "RF64", "FILE"),
        ("big_endian.wav", "PCM_16", "WAV", "BIG"),
        ("room.w64", "PCM_16", "W64", "FILE"),
        ("little_endian.caf", "FLOAT", "CAF", "LITTLE"),
        ("float.aifc", "FLOAT", "AIFF", "FILE"),
        ("little_endian.aifc", "PCM_16", "AIFF", "LITTLE"),
    ]:
        sf.write(HERE / name, samples, RATE, subtype, endian, container)
    for name, bits in [
        ("extensible.wav", "24"),
        ("room.aiff", "24"),
        ("room.caf", "16"),
        ("room.amb", "16"),
    ]:
        subprocess.run(["sox", "-D", plain, "-b", bits, HERE / name], check=True)
    subprocess.run(
        [
            "flac",
            "-sf",
            "--no-padding",
            "--channel-map=none",
            plain,
            "-o",
            HERE / "room.flac",
        ],
        check=True,
    )


def write_room_sofa(samples: np.ndarray) -> None:
    """The second measurement is the room, heard by a listener who faces +y, with 40 frames stated as a delay."""
    sofa = sofar.Sofa("GeneralFIR")
    sofa.Data_IR = np.stack([samples[:-40].T / 2, samples[40:].T])
    sofa.Data_Delay = [[0] * 4, [40] * 4]
    sofa.Data_SamplingRate = RATE
    sofa.ReceiverPosition = np.zeros((4, 3))
    sofa.ListenerPosition = [[0, 0, 0], [10, 10, 1]]
    sofa.SourcePosition = [[0, 0, 0], [7, 14, 1]]
    sofa.SourcePosition_Type, sofa.SourcePosition_Units = "cartesian", "metre"
    sofa.ListenerView = [[0, 1, 0]]
    sofar.write_sofa(str(HERE / "room.sofa"), sofa)


def write_hdf5(
    name: str,
    responses: np.ndarray,
    attributes: dict[str, str],
    **variables: np.ndarray,
) -> None:
    with h5py.File(HERE / f"{name}.sofa", "w") as file:
        file.create_dataset(
            "Data.IR", data=responses.astype("f4"), compression="gzip"
        ).attrs.update(attributes)
        file["Data.SamplingRate"] = [RATE]
        for key, value in variables.items():
            file[key.replace("_", ".")] = np.asarray(value, "f4")
        if "SourcePosition" in file:
            file["SourcePosition"].attrs["Type"] = "spherical"


def write_heads() -> None:
    """Each ear is an impulse at tap 4 that is louder on its own side."""
    places = np.array(
        [[azimuth, elevation, 1.5] for elevation in (0, 40) for azimuth in range(0, 360, 30)]
    )
    left = np.sin(np.radians(places[:, 0])) * np.cos(np.radians(places[:, 1]))
    head = np.zeros((len(places), 2, TAPS))
    head[:, :, 4] = 0.5 + 0.4 * np.stack([left, -left], 1)
    delays = 100 + 2.5 * np.round(np.stack([-left, left], 1))
    ears = np.array([[0, -0.09, 0], [0, 0.09, 0]])
    spoilt, echoing = head.copy(), np.pad(head, [(0, 0), (0, 0), (0, 1000)])
    spoilt[3, 1, 7] = np.nan
    echoing[:, :, 800] = 0.3
    write_hdf5("head", head, {}, SourcePosition=places, ReceiverPosition=ears)
    write_hdf5("head_delays", head, {}, SourcePosition=places, Data_Delay=delays)
    write_hdf5(
        "head_right_first",
        head[:, ::-1],
        {},
        SourcePosition=places,
        ReceiverPosition=ears,
    )
    near_and_far = np.concatenate([places * [1, 1, 0.2], places])
    write_hdf5(
        "head_two_distances",
        np.concatenate([head * 3, head]),
        {},
        SourcePosition=near_and_far,
    )
    for name, responses in [
        ("silent", 0 * head),
        ("nan", spoilt),
        ("one_ear", head[:, :1]),
        ("echoing", echoing),
    ]:
        write_hdf5(f"head_{name}", responses, {}, SourcePosition=places)
    write_hdf5("head_few", head[:4], {}, SourcePosition=places[:4])


def write_large() -> None:
    """Small files that unpack to megabytes, and others that only claim to."""

    def create(name: str, **variables: np.ndarray) -> h5py.File:
        file = h5py.File(HERE / f"{name}.sofa", "w")
        file["Data.SamplingRate"] = [48_000]
        for key, value in variables.items():
            file.create_dataset(key.replace("_", "."), data=value, compression="gzip", shuffle=True)
        if "SourcePosition" in file:
            file["SourcePosition"].attrs["Type"] = "spherical"
        return file

    long = np.pad(room().T, [(0, 0), (0, 199_000)])[None]
    with create("room_long", Data_Delay=np.full((1, 4), 40_000)) as file:
        file.create_dataset(
            "Data.IR", data=long, chunks=long.shape, compression="gzip", shuffle=True
        )
        file["ReceiverDescriptions"] = ["W", "Y", "Z", "X"]
    places = np.array([[a, e, 1.5] for e in range(-80, 81, 2) for a in range(0, 360, 2)], "f4")
    head = np.zeros((len(places), 2, TAPS), "f4")
    head[:, :, 4] = 0.5
    create(
        "head_dense", Data_IR=head, SourcePosition=places, Data_Delay=np.array([[0, 90]])
    ).close()

    with create("room_unwritten") as file:
        file.create_dataset("Data.IR", (1, 16, 1_400_000), "f4", chunks=(1, 1, 256))[0, 0, 0] = 1
    with create("head_unwritten") as file:
        file.create_dataset("Data.IR", (20_000, 2, 512), "f4")
    with create("room_unwritten_places", Data_IR=room().T[None]) as file:
        file.create_dataset("SourcePosition", (1_300_000, 3), "f8", chunks=(1024, 3))
    wide = np.tile(room().T, (16, 1))[None, :, :250]
    create("room_far_delay", Data_IR=wide, Data_Delay=np.full((1, 64), 1_400_000)).close()
    stray = np.array([[0, 11_000]])
    create(
        "head_far_delay", Data_IR=head[::7], SourcePosition=places[::7], Data_Delay=stray
    ).close()


def write_variants(samples: np.ndarray) -> None:
    """The room with a user block, a negative delay, a moving emitter and spaced receivers."""
    with h5py.File(HERE / "room_user_block.sofa", "w", userblock_size=1024) as file:
        file.create_dataset("Data.IR", data=samples.T[None], compression="gzip")
        file["Data.SamplingRate"] = [RATE]
    late = samples.T.copy()
    late[1] = np.roll(late[1], 5)
    write_hdf5("room_negative_delay", late[None], {}, Data_Delay=np.array([[0, -5, 0, 0]]))
    write_hdf5(
        "room_moving_emitter",
        np.stack([samples.T] * 2),
        {},
        SourcePosition=np.zeros((1, 3)),
        EmitterPosition=np.array([[[4, 8], [3, 6], [0, 0]]]),
    )
    corners = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])[:, :, None]
    write_hdf5("room_spaced", samples.T[None], {}, ReceiverPosition=0.15 * corners)
    write_hdf5("room_capsule_places", samples.T[None], {}, ReceiverPosition=0.012 * corners)


def write_conventions(samples: np.ndarray) -> None:
    """The room in conventions and number types that the standard allows but few files use."""
    first = samples.T
    for name, responses in [
        ("sid_sn3d", np.concatenate([first, first[[1, 2, 3, 0, 1]] * np.c_[1:6] / 8])[SID]),
        ("fuma_n3d", (first * np.c_[[1, 3**0.5, 3**0.5, 3**0.5]])[[0, 3, 1, 2]]),
        ("acn_fuma", first * np.c_[[0.5**0.5, 1, 1, 1]]),
        ("fuma_maxn", first[[0, 3, 1, 2]]),
    ]:
        order, gains = name.split("_")
        convention = {"ChannelOrdering": order, "Normalization": gains}
        write_hdf5(f"room_{name}", responses[None], convention)
    with h5py.File(HERE / "room_harmonic_emitters.sofa", "w") as file:
        emitters = np.stack([first, first / 2, -first / 2, first / 4], -1)
        file.create_dataset("Data.IR", data=emitters[None].astype("f4"), compression="gzip")
        file["Data.SamplingRate"] = np.array([RATE], "u2")
        file["SourcePosition"] = np.array([[4, 3, 0]], "i1")
        file["EmitterPosition"] = [[0, 0, 0.2]]
        file["EmitterPosition"].attrs["Type"] = "spherical harmonics"
    write_hdf5("room_ears", first[None, :2], {})


def write_tones() -> None:
    """Half a second at 440 Hz, with an amplitude of 0.3 on the left and 0.1 on the right."""
    tone = np.sin(2 * np.pi * 440 * np.arange(16_000) / 32_000)[:, None] * [0.3, 0.1]
    for name, subtype in [
        ("tone.ogg", "VORBIS"),
        ("tone.mp3", "MPEG_LAYER_III"),
        ("tone_ima.wav", "IMA_ADPCM"),
        ("tone_ms.wav", "MS_ADPCM"),
    ]:
        sf.write(HERE / name, tone, 32_000, subtype)


def main() -> None:
    samples = room()
    write_audio(samples)
    write_room_sofa(samples)
    n3d = (samples * [1, 3**0.5, 3**0.5, 3**0.5]).T[None]
    convention = {"ChannelOrdering": "acn", "Normalization": "n3d"}
    write_hdf5("room_n3d", n3d, convention, SourcePosition=np.array([[0, 90, 1]]))
    with h5py.File(HERE / "room_endless.sofa", "w") as file:
        file.create_dataset("Data.IR", (1, 4, 2**40), "f8", chunks=(1, 1, 1024))
        file["Data.SamplingRate"] = [RATE]
    write_heads()
    write_large()
    write_variants(samples)
    write_conventions(samples)
    write_tones()


if __name__ == "__main__":
    main()
