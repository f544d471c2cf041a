using UnityEditor;
using UnityEngine;

namespace Roomwalk.Editing
{
    [CustomEditor(typeof(RoomwalkSource)), CanEditMultipleObjects]
    internal sealed class RoomwalkSourceEditor : Editor
    {
        public override void OnInspectorGUI()
        {
            DrawDefaultInspector();
            string advice = Advice(((RoomwalkSource)target).GetComponent<AudioSource>());
            if (advice != null) EditorGUILayout.HelpBox(advice, MessageType.Warning);
        }

        static string Advice(AudioSource source)
        {
            if (!Library.IsPresent) return Library.MissingMessage;
            if (!RoomwalkSource.IsSpatializerChosen)
                return "Choose " + RoomwalkSource.SpatializerName + " under Project Settings > Audio.";
            if (!source.spatialize) return "Turn on Spatialize on the AudioSource.";
            if (source.spatialBlend == 0) return "Move the AudioSource's Spatial Blend to 3D.";
            if (source.outputAudioMixerGroup == null)
                return "Set the AudioSource's Output to the group that has the Roomwalk effect, or one below it.";
            return null;
        }
    }
}
