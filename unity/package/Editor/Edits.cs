using System;
using UnityEditor;

namespace Roomwalk.Editing
{
    /// <summary>Changes scenes and assets so that Unity saves the change and can undo it.</summary>
    internal static class Edits
    {
        internal const string Name = "Roomwalk";

        internal static void Change(UnityEngine.Object target, Action change)
        {
            Undo.RecordObject(target, Name);
            change();
            EditorUtility.SetDirty(target);
            if (PrefabUtility.IsPartOfPrefabInstance(target)) PrefabUtility.RecordPrefabInstancePropertyModifications(target);
        }
    }
}
