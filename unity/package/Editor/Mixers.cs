using System;
using System.Collections.Generic;
using System.Linq;
using System.Reflection;
using UnityEditor;
using UnityEngine.Audio;
using Object = UnityEngine.Object;

namespace Roomwalk.Editing
{
    /// <summary>
    /// Reads and changes mixer assets. Unity has no public interface for that, so this calls the
    /// editor's own classes by name, and throws a MissingMemberException if one has changed.
    /// </summary>
    internal static class Mixers
    {
        const string ControllerType = "UnityEditor.Audio.AudioMixerController";
        const BindingFlags Members = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance;

        internal static IEnumerable<AudioMixer> InProject() => AssetDatabase.FindAssets("t:AudioMixer")
            .Select(guid => AssetDatabase.LoadAssetAtPath<AudioMixer>(AssetDatabase.GUIDToAssetPath(guid)))
            .Where(mixer => mixer != null);

        internal static AudioMixer Create(string path)
        {
            MethodInfo create = AppDomain.CurrentDomain.GetAssemblies()
                .Select(assembly => assembly.GetType(ControllerType)?.GetMethod("CreateMixerControllerAtPath"))
                .FirstOrDefault(method => method != null);
            if (create == null) throw new MissingMemberException(ControllerType, "CreateMixerControllerAtPath");
            return (AudioMixer)create.Invoke(null, new object[] { AssetDatabase.GenerateUniqueAssetPath(path) });
        }

        internal static AudioMixerGroup Master(AudioMixer mixer) => Get<AudioMixerGroup>(mixer, "masterGroup");

        internal static IEnumerable<AudioMixerGroup> Groups(AudioMixer mixer) => Below(Master(mixer));

        /// <summary>A group and all that its sound goes through, across mixers.</summary>
        internal static IEnumerable<AudioMixerGroup> Route(AudioMixerGroup group)
        {
            for (; group != null; group = Parent(group)) yield return group;
        }

        /// <summary>The name under which a group's volume is exposed, or null.</summary>
        internal static string ExposedVolume(AudioMixerGroup group)
        {
            object volume = Call(group, "GetGUIDForVolume");
            return Get<Array>(group.audioMixer, "exposedParameters").Cast<object>()
                .Where(exposed => volume.Equals(Get<object>(exposed, "guid")))
                .Select(exposed => Get<string>(exposed, "name")).FirstOrDefault();
        }

        internal static bool Suspends(AudioMixer mixer) => Suspension(mixer).boolValue;

        internal static void StopSuspending(AudioMixer mixer)
        {
            SerializedProperty suspension = Suspension(mixer);
            suspension.boolValue = false;
            suspension.serializedObject.ApplyModifiedProperties();
        }

        static SerializedProperty Suspension(AudioMixer mixer) =>
            new SerializedObject(mixer).FindProperty("m_EnableSuspend")
            ?? throw new MissingMemberException(ControllerType, "m_EnableSuspend");

        static AudioMixerGroup[] Children(AudioMixerGroup group) => Get<AudioMixerGroup[]>(group, "children");

        static IEnumerable<AudioMixerGroup> Below(AudioMixerGroup group) => Children(group).SelectMany(Below).Prepend(group);

        static AudioMixerGroup Parent(AudioMixerGroup group) =>
            Groups(group.audioMixer).FirstOrDefault(other => Children(other).Contains(group))
            ?? group.audioMixer.outputAudioMixerGroup;

        static T Get<T>(object owner, string name)
        {
            FieldInfo field = owner.GetType().GetField(name, Members);
            return (T)(field != null ? field.GetValue(owner) : Call(owner, "get_" + name));
        }

        static object Call(object owner, string name, params object[] arguments) =>
            owner.GetType().InvokeMember(name, Members | BindingFlags.InvokeMethod, null, owner, arguments);

        /// <summary>A Roomwalk effect on a group.</summary>
        internal sealed class Effect
        {
            const string Name = "Roomwalk";

            readonly Object effect;

            Effect(AudioMixerGroup group, Object effect)
            {
                Group = group;
                this.effect = effect;
            }

            internal AudioMixerGroup Group { get; }

            internal bool IsBypassed => Get<bool>(effect, "bypass") || Get<bool>(Group, "bypassEffects");

            internal bool IsAfterFader => Chain(Group).TakeWhile(other => other != effect).Any(other => Is(other, "Attenuation"));

            /// <summary>In the snapshot that the mixer starts with.</summary>
            internal int this[string parameter] => (int)Math.Round((float)Call(
                effect, "GetValueForParameter", Group.audioMixer, Get<object>(Group.audioMixer, "startSnapshot"), parameter));

            internal static IEnumerable<Effect> On(AudioMixerGroup group) =>
                Chain(group).Where(effect => Is(effect, Name)).Select(effect => new Effect(group, effect));

            /// <summary>Puts a new one first in a group.</summary>
            internal static Effect AddTo(AudioMixerGroup group)
            {
                var effect = (Object)Activator.CreateInstance(Chain(group).GetType().GetElementType(), Name);
                Undo.RecordObject(group, Edits.Name);
                Call(group, "InsertEffect", effect, 0);
                AssetDatabase.AddObjectToAsset(effect, group.audioMixer);
                Call(effect, "PreallocateGUIDs");
                EditorUtility.SetDirty(group.audioMixer);
                return new Effect(group, effect);
            }

            /// <summary>In every snapshot.</summary>
            internal void Set(string parameter, float value)
            {
                foreach (Object snapshot in Get<Object[]>(Group.audioMixer, "snapshots"))
                    Edits.Change(snapshot, () => Call(effect, "SetValueForParameter", Group.audioMixer, snapshot, parameter, value));
            }

            internal void EndBypass()
            {
                Edits.Change(effect, () => Call(effect, "set_bypass", false));
                Edits.Change(Group, () => Call(Group, "set_bypassEffects", false));
            }

            static Object[] Chain(AudioMixerGroup group) => Get<Object[]>(group, "effects");

            static bool Is(Object effect, string name) => Get<string>(effect, "effectName") == name;
        }
    }
}
