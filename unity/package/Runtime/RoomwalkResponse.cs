using System;
using System.Text;
using Roomwalk.Interop;
using UnityEngine;

namespace Roomwalk
{
    /// <summary>The channel convention of a file.</summary>
    public enum RoomwalkFormat
    {
        Auto = (int)Native.ROOMWALK_FORMAT_AUTO,
        AmbiX = (int)Native.ROOMWALK_FORMAT_AMBIX,
        FuMa = (int)Native.ROOMWALK_FORMAT_FUMA,
        N3D = (int)Native.ROOMWALK_FORMAT_N3D,
        FuMaWithSN3DGains = (int)Native.ROOMWALK_FORMAT_FUMA_SN3D,
        AFormat = (int)Native.ROOMWALK_FORMAT_A,
        Mono = (int)Native.ROOMWALK_FORMAT_MONO,
        Stereo = (int)Native.ROOMWALK_FORMAT_STEREO,
        TrueStereo = (int)Native.ROOMWALK_FORMAT_TRUE_STEREO,
        Speakers = (int)Native.ROOMWALK_FORMAT_SPEAKERS,
    }

    /// <summary>Roomwalk's own analysis, or that of the PerspectiveLiberator paper.</summary>
    public enum RoomwalkMethod
    {
        Refined = (int)Native.ROOMWALK_METHOD_REFINED,
        Paper = (int)Native.ROOMWALK_METHOD_PAPER,
    }

    /// <summary>How a response is read and analysed. Zero is every field's default.</summary>
    [Serializable]
    public struct RoomwalkOptions
    {
        [Tooltip("The file's channel convention. Auto warns when it is in doubt.")]
        public RoomwalkFormat format;

        [Min(0), Tooltip("From the microphone to the loudspeaker, in metres. 0 finds it in the response.")]
        public float sourceDistance;

        [Min(0), Tooltip("Which measurement of a SOFA file, from 0.")]
        public int measurement;

        [Tooltip("The analysis.")]
        public RoomwalkMethod method;

        [Range(0, 256), Tooltip("The most events, the direct sound included. 0 is the method's default.")]
        public int maxEvents;

        [Tooltip("Swaps up and down, for an Ambisonic response whose Z channel is inverted.")]
        public bool flipZ;
    }

    /// <summary>
    /// A room impulse response or a preset. It stores the file as it came, with its options, and
    /// nothing that an analysis found, so that every later Roomwalk can open it.
    /// </summary>
    [PreferBinarySerialization, CreateAssetMenu(menuName = "Roomwalk/Preset Room")]
    public sealed class RoomwalkResponse : ScriptableObject
    {
        const int Version = 1;

        [SerializeField, HideInInspector] int version = Version;
        [SerializeField, HideInInspector] byte[] bytes = new byte[0];
        [SerializeField] RoomwalkOptions options;

        [SerializeField, Tooltip("Without a file: booth, small-room, large-room, bathroom, corridor, stairwell, "
            + "hall, church, cathedral, cave, hangar, or decay times such as decay:1.8.")]
        string preset = "";

        /// <summary>Makes a room with no file, from a name such as "hall" or "decay:1.8".</summary>
        public static RoomwalkResponse FromPreset(string name)
        {
            if (name == null) throw new ArgumentNullException(nameof(name));
            var response = CreateInstance<RoomwalkResponse>();
            response.preset = name;
            return response;
        }

        /// <summary>Makes a response from the contents of a file, which must not change afterwards.</summary>
        public static RoomwalkResponse Create(byte[] file, RoomwalkOptions options = default(RoomwalkOptions))
        {
            if (file == null) throw new ArgumentNullException(nameof(file));
            var response = CreateInstance<RoomwalkResponse>();
            response.bytes = file;
            response.preset = "";
            response.options = options;
            return response;
        }

        internal byte[] Bytes => bytes.Length > 0 || string.IsNullOrEmpty(preset)
            ? bytes
            : Encoding.UTF8.GetBytes(preset.Contains(":") ? preset : "preset:" + preset);

        internal RoomwalkLoadOptions NativeOptions => new RoomwalkLoadOptions
        {
            // The library answers a format that it does not know by asking for an update.
            format = version > Version ? uint.MaxValue : (uint)options.format,
            source_distance = options.sourceDistance,
            measurement = (uint)options.measurement,
            method = (uint)options.method,
            max_events = (uint)options.maxEvents,
            flip_z = options.flipZ ? 1u : 0u,
        };

        /// <summary>Is another object whenever Unity has read the asset again.</summary>
        internal object Revision { get; private set; } = new object();

        // Unity calls this for an asset that is made from the menu.
        void Reset() => preset = bytes.Length == 0 ? "hall" : "";

        void OnEnable() => Revision = new object();

        void OnValidate() => OnEnable();
    }
}
