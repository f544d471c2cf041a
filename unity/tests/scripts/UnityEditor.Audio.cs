// The editor's own classes for mixers, as far as the package calls them. In Unity they are internal;
// their members are named as in its published C# reference source.

using System;
using System.Collections.Generic;
using System.Linq;
using UnityEngine.Audio;

namespace UnityEditor.Audio
{
    public struct ExposedAudioParameter
    {
        public Guid guid;
        public string name;
    }

    public class AudioMixerSnapshotController : UnityEngine.Object { }

    public class AudioMixerController : AudioMixer
    {
        readonly Dictionary<string, float> values = new Dictionary<string, float>();
        public bool m_EnableSuspend = true;
        public AudioMixerGroupController masterGroup { get; set; }
        public ExposedAudioParameter[] exposedParameters { get; set; } = { };
        public AudioMixerSnapshotController[] snapshots { get; } = { new AudioMixerSnapshotController(), new AudioMixerSnapshotController() };
        public AudioMixerSnapshotController startSnapshot => snapshots[1];

        public static AudioMixerController CreateMixerControllerAtPath(string path)
        {
            var mixer = new AudioMixerController { name = System.IO.Path.GetFileNameWithoutExtension(path) };
            mixer.masterGroup = new AudioMixerGroupController(mixer) { name = "Master" };
            Fake.Assets[path] = mixer;
            return mixer;
        }

        public override AudioMixerGroup[] FindMatchingGroups(string subPath) =>
            masterGroup.children.Where(group => "Master/" + group.name == subPath).ToArray();

        public override bool GetFloat(string name, out float value) => values.TryGetValue(name, out value) || IsExposed(name);

        public override bool SetFloat(string name, float value)
        {
            if (IsExposed(name)) values[name] = value;
            return IsExposed(name);
        }

        bool IsExposed(string name) => exposedParameters.Any(exposed => exposed.name == name);
    }

    public class AudioMixerGroupController : AudioMixerGroup
    {
        readonly Guid volume = Guid.NewGuid();
        public AudioMixerGroupController(AudioMixer owner) { audioMixer = owner; }
        public AudioMixerGroupController[] children { get; set; } = { };
        public AudioMixerEffectController[] effects { get; set; } = { new AudioMixerEffectController("Attenuation") };
        public bool bypassEffects { get; set; }
        public Guid GetGUIDForVolume() => volume;

        public void InsertEffect(AudioMixerEffectController effect, int index) =>
            effects = effects.Take(index).Append(effect).Concat(effects.Skip(index)).ToArray();
    }

    public class AudioMixerEffectController : UnityEngine.Object
    {
        Dictionary<Tuple<AudioMixerSnapshotController, string>, float> values;
        public AudioMixerEffectController(string name) { effectName = name; }
        public string effectName { get; }
        public bool bypass { get; set; }
        public void PreallocateGUIDs() => values = new Dictionary<Tuple<AudioMixerSnapshotController, string>, float>();

        public float GetValueForParameter(AudioMixerController controller, AudioMixerSnapshotController snapshot, string parameterName) =>
            values.TryGetValue(Tuple.Create(snapshot, parameterName), out float value) ? value : 0;

        public void SetValueForParameter(AudioMixerController controller, AudioMixerSnapshotController snapshot, string parameterName, float value) =>
            values[Tuple.Create(snapshot, parameterName)] = value;
    }
}
