using System.Collections.Generic;
using UnityEngine;
using UnityEngine.Audio;

namespace Roomwalk
{
    /// <summary>How a source's level falls with distance.</summary>
    public enum RoomwalkRolloff
    {
        /// <summary>As the Rolloff parameter of the effect says.</summary>
        AsTheEffect = -1,
        /// <summary>As in the real room. None of the AudioSource's 3D settings is used.</summary>
        Physical = 0,
        /// <summary>By the AudioSource's own curve.</summary>
        Curve = 1,
        /// <summary>As in the real room, between the AudioSource's Min Distance and Max Distance.</summary>
        MinMax = 2,
    }

    /// <summary>Optional. Controls an AudioSource that plays through the Roomwalk Spatializer.</summary>
    [RequireComponent(typeof(AudioSource)), DisallowMultipleComponent]
    [AddComponentMenu("Audio/Roomwalk Source")]
    public sealed class RoomwalkSource : MonoBehaviour
    {
        internal const string SpatializerName = "Roomwalk Spatializer";

        // The defaults of the spatializer's parameters that can be set, by index. Has Voice comes next.
        static readonly float[] Defaults = { 0, 0, 0, 0, -1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 360, 360, -20, 0 };

        [Range(0, 7), Tooltip("The Slot parameter of the Roomwalk effect that plays this source.")]
        public int slot;

        [Range(-80, 20), Tooltip("On top of the AudioSource's volume, in decibels.")]
        public float gainDb;

        [Tooltip("Removes the measuring loudspeaker's colour from the direct sound.")]
        public bool neutral;

        [Tooltip("Physical uses none of the AudioSource's 3D settings. Curve follows its rolloff curve. " +
                 "Min Max is physical between its two distances. Both use Spread and Reverb Zone Mix.")]
        public RoomwalkRolloff rolloff = RoomwalkRolloff.AsTheEffect;

        [Header("Acoustics")]
        [Range(0, 1), Tooltip("Muffles the direct sound. Set it from the game's own ray casts.")]
        public float occlusion;

        [Range(0, 1), Tooltip("Muffles all of the sound, its reflections and reverberation too.")]
        public float wholeOcclusion;

        [Tooltip("What either occlusion takes at 1: below 250 Hz, in the middle, and above 2.5 kHz. " +
                 "All zero is 15 dB and a low-pass at 700 Hz.")]
        public Vector3 occlusionLossDb;

        [Min(0), Tooltip("Makes it a sphere, which is as wide as it looks and surrounds a listener inside it.")]
        public float radius;

        [Range(0, 100), Tooltip("Lets air take the treble along the way. 1 is real air, and more exaggerates it.")]
        public float airAbsorption;

        [Tooltip("Within a metre, the difference between the ears grows as a real head's does.")]
        public bool nearField;

        [Tooltip("For the player's own voice, steps or weapon. The direct sound stays steady, and the " +
                 "room answers from the listener's place.")]
        public bool attachedToListener;

        [Header("Direction")]
        [Range(0, 1), Tooltip("From 0, which is even, to 1, a cardioid that faces along z and is 20 dB down behind.")]
        public float directivity;

        [Range(0, 360), Tooltip("The cone round z in which it has its full level, from edge to edge.")]
        public float coneInnerAngle = 360;

        [Range(0, 360), Tooltip("The cone beyond which it has the outer level.")]
        public float coneOuterAngle = 360;

        [Range(-80, 0), Tooltip("The level beyond the outer cone. -80 dB is off.")]
        public float coneOuterDb = -20;

        [Header("Mix")]
        [Range(-80, 20), Tooltip("The level of its direct sound. -80 dB is off.")]
        public float directDb;

        [Range(-80, 20), Tooltip("The level of its early reflections. -80 dB is off.")]
        public float reflectionsDb;

        [Range(-80, 20), Tooltip("The level of its reverberation. -80 dB is off.")]
        public float residualDb;

        [Range(-1000, 1000), Tooltip("Where the effect's voices are short, a higher priority wins, and " +
                                     "among equals the louder source.")]
        public int priority;

        [Tooltip("The exposed volumes of the groups between this source and the effect. Its share of " +
                 "the room follows them.")]
        public string[] faders = new string[0];

        readonly HashSet<string> unknownFaders = new HashSet<string>();
        AudioMixer mixer;
        AudioSource source;
        bool isOurSpatializer;

        /// <summary>Whether an effect rendered its latest block. If not, it was silent or only panned.</summary>
        public bool HasVoice => IsOurs && source.GetSpatializerFloat(Defaults.Length, out float value) && value > 0;

        internal static bool IsSpatializerChosen => AudioSettings.GetSpatializerPluginName() == SpatializerName;

        // To another vendor's spatializer the indices mean something else.
        bool IsOurs => isOurSpatializer && source.spatialize;

        /// <summary>
        /// Sends the fields now, instead of in LateUpdate. Call it after AudioSource.Play if the very
        /// start of the sound has to have values that were changed in the same frame.
        /// </summary>
        public void Apply()
        {
            if (!IsOurs) return;
            int index = 0;
            Send(ref index, slot, gainDb, occlusion, neutral ? 1 : 0);
            Send(ref index, (int)rolloff, FaderDb(), directDb, reflectionsDb);
            Send(ref index, residualDb, wholeOcclusion, occlusionLossDb.x, occlusionLossDb.y);
            Send(ref index, occlusionLossDb.z, radius, airAbsorption, nearField ? 1 : 0);
            Send(ref index, attachedToListener ? 1 : 0, directivity, coneInnerAngle, coneOuterAngle);
            source.SetSpatializerFloat(index++, coneOuterDb);
            source.SetSpatializerFloat(index, priority);
        }

        void Reset()
        {
            source = GetComponent<AudioSource>();
            source.spatialBlend = 1;
            if (IsSpatializerChosen) source.spatialize = true;
        }

        void OnEnable()
        {
            source = GetComponent<AudioSource>();
            isOurSpatializer = IsSpatializerChosen;
            unknownFaders.Clear();
            Apply();
        }

        void OnDisable()
        {
            for (int index = 0; IsOurs && index < Defaults.Length; index++) source.SetSpatializerFloat(index, Defaults[index]);
            isOurSpatializer = false;
        }

        // Unity makes a source's spatializer anew when it sees fit, so the values are sent each frame.
        void LateUpdate() => Apply();

        // A list of parameters would be garbage in every frame.
        void Send(ref int index, float first, float second, float third, float fourth)
        {
            source.SetSpatializerFloat(index++, first);
            source.SetSpatializerFloat(index++, second);
            source.SetSpatializerFloat(index++, third);
            source.SetSpatializerFloat(index++, fourth);
        }

        float FaderDb()
        {
            if (faders == null || faders.Length == 0 || source.outputAudioMixerGroup == null) return 0;
            if (mixer != source.outputAudioMixerGroup.audioMixer) unknownFaders.Clear();
            mixer = source.outputAudioMixerGroup.audioMixer;
            float sum = 0;
            foreach (string fader in faders)
            {
                if (string.IsNullOrEmpty(fader) || unknownFaders.Contains(fader)) continue;
                if (mixer.GetFloat(fader, out float level))
                {
                    sum += level > -80 ? level : float.NegativeInfinity;
                    continue;
                }
                unknownFaders.Add(fader);
                Debug.LogError($"Roomwalk: the mixer {mixer.name} has no exposed parameter {fader}; expose " +
                               "the group's volume under that name, or take it out of Faders", this);
            }
            return sum;
        }
    }
}
