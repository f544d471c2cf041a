using System;
using System.Collections.Generic;
using System.Linq;
using UnityEditor;
using UnityEngine;
using UnityEngine.Audio;

namespace Roomwalk.Editing
{
    /// <summary>Something that is missing from a project's set-up, or that it could choose.</summary>
    internal sealed class Finding
    {
        internal string Message;
        /// <summary>The project works without it, and mending it changes what is heard.</summary>
        internal bool IsChoice;
        /// <summary>Null if it has to be done by hand.</summary>
        internal Action Mend;
    }

    /// <summary>Checks the project's settings, the open scenes, and the mixers that those use.</summary>
    internal sealed class Setup
    {
        const int NamesShown = 3;

        readonly List<Finding> findings = new List<Finding>();
        readonly AudioSource[] sources = InScenes<AudioSource>();
        Mixers.Effect[] effects;

        internal static List<Finding> Check()
        {
            var setup = new Setup();
            if (!Library.IsPresent) return new List<Finding> { new Finding { Message = Library.MissingMessage } };
            setup.CheckSpatializer();
            setup.CheckLevel();
            try
            {
                setup.CheckMixers();
            }
            catch (MissingMemberException error)
            {
                setup.Add("This version of Unity does not let Roomwalk read mixers (" + error.Message + "). Check by " +
                          "hand that sources are routed to a group with the Roomwalk effect, or to one below it.");
            }
            return setup.findings;
        }

        /// <summary>Mends all that is not a choice, and what comes to light by that.</summary>
        internal static void MendAll()
        {
            var tried = new HashSet<string>();
            Finding next;
            while ((next = Check().Find(it => it.Mend != null && !it.IsChoice && tried.Add(it.Message))) != null) next.Mend();
        }

        static T[] InScenes<T>() where T : Component => Resources.FindObjectsOfTypeAll<T>()
            .Where(it => !EditorUtility.IsPersistent(it) && it.gameObject.hideFlags == HideFlags.None).ToArray();

        static bool HasControls(AudioSource source) => source.GetComponent<RoomwalkSource>() != null;

        static int Slot(AudioSource source) => HasControls(source) ? source.GetComponent<RoomwalkSource>().slot : 0;

        static void Spatialize(AudioSource source) => Edits.Change(source, () => source.spatialize = true);

        void Add(string message, Action mend = null, bool isChoice = false) =>
            findings.Add(new Finding { Message = message, Mend = mend, IsChoice = isChoice });

        void AddFor<T>(IEnumerable<T> objects, string message, Action<T> mend = null, bool isChoice = false)
            where T : UnityEngine.Object
        {
            List<T> all = objects.Distinct().ToList();
            if (all.Count == 0) return;
            string names = string.Join(", ", all.Take(NamesShown).Select(it => it.name));
            if (all.Count > NamesShown) names += $" and {all.Count - NamesShown} more";
            Add($"{names}: {message}", mend == null ? (Action)null : () => all.ForEach(mend), isChoice);
        }

        void CheckSpatializer()
        {
            const string Name = RoomwalkSource.SpatializerName;
            if (RoomwalkSource.IsSpatializerChosen)
            {
                IEnumerable<AudioSource> plain = sources.Where(source => !source.spatialize);
                AddFor(plain.Where(HasControls), "Turn on Spatialize, or Roomwalk Source does nothing.", Spatialize);
                AddFor(plain.Where(source => !HasControls(source) && source.spatialBlend > 0),
                       "Turn on Spatialize to place this 3D source in the rooms.", Spatialize, isChoice: true);
                AddFor(sources.Where(source => source.spatialize && source.spatialBlend == 0),
                       "Move Spatial Blend to 3D, or the source has no place.",
                       source => Edits.Change(source, () => source.spatialBlend = 1), isChoice: true);
            }
            else if (!AudioSettings.GetSpatializerPluginNames().Contains(Name))
            {
                Add($"Unity has not found {Name}. Restart the editor.");
            }
            else
            {
                // The effect alone needs no spatializer, and works beside another vendor's.
                bool hasNone = string.IsNullOrEmpty(AudioSettings.GetSpatializerPluginName());
                bool isNeeded = sources.Any(source => HasControls(source) || (hasNone && source.spatialize));
                Add($"Choose {Name} under Project Settings > Audio, for sources that move.",
                    () => AudioSettings.SetSpatializerPluginName(Name), isChoice: !isNeeded);
            }
        }

        void CheckLevel()
        {
            RoomwalkRoom[] rooms = InScenes<RoomwalkRoom>();
            if (rooms.Length == 0) Add("The open scenes have no room, so sources are dry. Add Audio > Roomwalk Room to an object.");
            AddFor(rooms.Where(room => room.response == null), "Give the room a response or a preset.");
            if (rooms.All(room => room.boundary != RoomwalkBoundary.Zone))
                AddFor(InScenes<RoomwalkDoor>(), "A door joins only zones. Set the Boundary of its rooms to Zone.");
        }

        void CheckMixers()
        {
            AudioMixer[] mixers = sources.Select(source => source.outputAudioMixerGroup).Distinct()
                .SelectMany(group => Mixers.Route(group).Reverse()).Select(group => group.audioMixer).Distinct().ToArray();
            if (mixers.Length == 0) mixers = Mixers.InProject().ToArray();
            effects = mixers.SelectMany(Mixers.Groups).SelectMany(Mixers.Effect.On).ToArray();
            if (effects.Length == 0)
            {
                Add("No mixer has the Roomwalk effect, so no room is heard. Add it to the master group of " +
                    (mixers.Length > 0 ? mixers[0].name + "." : "a new mixer."), () => AddEffect(mixers));
                return;
            }
            foreach (Mixers.Effect effect in effects) CheckEffect(effect);
            if (!RoomwalkSource.IsSpatializerChosen) return;
            AddFor(effects.Select(effect => effect.Group.audioMixer).Where(Mixers.Suspends),
                   "Turn off Auto Mixer Suspend, or the start of a sound that wakes the mixer is only panned.",
                   Mixers.StopSuspending);
            foreach (var slot in sources.Where(source => source.spatialize).GroupBy(Slot)) CheckRouting(slot.Key, slot.ToArray());
        }

        static void AddEffect(AudioMixer[] mixers)
        {
            AudioMixer mixer = mixers.Length > 0 ? mixers[0] : Mixers.Create("Assets/Roomwalk.mixer");
            Mixers.Effect effect = Mixers.Effect.AddTo(Mixers.Master(mixer));
            effect.Set("Own Groups", 1);
            effect.Set("Rolloff", (int)RoomwalkRolloff.Curve);
        }

        void CheckEffect(Mixers.Effect effect)
        {
            string name = $"The effect on {effect.Group.name}";
            if (effect.IsBypassed) Add($"{name} is bypassed, so no room is heard.", effect.EndBypass);
            if (effect["Own Groups"] == 1 && effect.IsAfterFader)
                Add($"{name} comes after Attenuation, so that fader misses the room. Drag it above.");
        }

        void CheckRouting(int slot, AudioSource[] spatialized)
        {
            Mixers.Effect effect = effects.FirstOrDefault(it => it["Slot"] == slot && it["Send Mode"] == 0);
            if (effect == null)
            {
                AddFor(spatialized, $"The source is only panned. Give it the slot of an effect, or give an effect Slot {slot} and Send Mode 0.");
                return;
            }
            AudioMixerGroup target = effect.Group;
            AddFor(spatialized.Where(source => source.outputAudioMixerGroup == null), $"Set Output to {target.name}, which has the effect.",
                   source => Edits.Change(source, () => source.outputAudioMixerGroup = target));
            var groups = spatialized.Where(source => source.outputAudioMixerGroup != null).GroupBy(source => source.outputAudioMixerGroup);
            var below = groups.Where(group => Mixers.Route(group.Key).Contains(target)).ToArray();
            AddFor(groups.Select(group => group.Key).Except(below.Select(group => group.Key)),
                   $"Move the group below {target.name}, which has the effect, or the room of its sources can be a block late.");

            if (effect["Rolloff"] == (int)RoomwalkRolloff.Physical)
                Add($"Set Rolloff to 1 on {target.name}, and sources follow their own curves, Spread and Reverb Zone Mix.",
                    () => effect.Set("Rolloff", (int)RoomwalkRolloff.Curve), isChoice: true);
            if (effect["Own Groups"] == 1)
                foreach (var group in below) CheckFaders(group.Key, target, group);
            else if (below.Any(group => group.Key != target))
                Add($"Set Own Groups to 1 on {target.name}, and the faders below it act on spatialized sources. " +
                    "Other sounds then pass through it with no room.", () => effect.Set("Own Groups", 1), isChoice: true);
        }

        void CheckFaders(AudioMixerGroup own, AudioMixerGroup target, IEnumerable<AudioSource> routed)
        {
            AudioMixerGroup[] between = Mixers.Route(own).TakeWhile(group => group != target && group.audioMixer == own.audioMixer).ToArray();
            string[] faders = between.Select(Mixers.ExposedVolume).Where(name => name != null).ToArray();
            if (between.Length > 0 && faders.Length == 0)
                Add($"Expose the volume of {own.name} to scripts, so that the room of its sources can follow that fader.", isChoice: true);
            Func<AudioSource, string[]> followed = source =>
                (HasControls(source) ? source.GetComponent<RoomwalkSource>().faders : null) ?? new string[0];
            AddFor(routed.Where(source => faders.Except(followed(source)).Any()),
                   $"Add {string.Join(" and ", faders)} to the Faders of a Roomwalk Source, or the room does not follow.", source =>
            {
                float blend = source.spatialBlend;
                RoomwalkSource controls = HasControls(source)
                    ? source.GetComponent<RoomwalkSource>() : Undo.AddComponent<RoomwalkSource>(source.gameObject);
                // A new Roomwalk Source makes its AudioSource wholly 3D.
                if (source.spatialBlend != blend) Edits.Change(source, () => source.spatialBlend = blend);
                Edits.Change(controls, () => controls.faders = followed(source).Union(faders).ToArray());
            });
        }
    }
}
