using System;
using System.Collections.Generic;
using UnityEditor;
using UnityEngine;

namespace Roomwalk.Editing
{
    /// <summary>Shows what the set-up lacks, with a button for each thing that can be mended.</summary>
    internal sealed class SetupWindow : EditorWindow
    {
        List<Finding> findings;
        bool isStale;
        Vector2 scroll;

        [MenuItem("Window/Audio/Roomwalk Setup")]
        static void Open() => GetWindow<SetupWindow>("Roomwalk Setup");

        void OnFocus() => isStale = true;

        void OnGUI()
        {
            // Unity wants the same controls in the layout pass and in the pass that follows it.
            if (findings == null || (isStale && Event.current.type == EventType.Layout))
            {
                findings = Setup.Check();
                isStale = false;
            }
            Action action = null;
            if (findings.TrueForAll(finding => finding.IsChoice))
                EditorGUILayout.HelpBox("Nothing is missing in the open scenes.", MessageType.Info);
            if (findings.Exists(finding => finding.Mend != null && !finding.IsChoice) && GUILayout.Button("Mend All Warnings"))
                action = Setup.MendAll;
            scroll = EditorGUILayout.BeginScrollView(scroll);
            foreach (Finding finding in findings)
            {
                EditorGUILayout.HelpBox(finding.Message, finding.IsChoice ? MessageType.Info : MessageType.Warning);
                if (finding.Mend != null && GUILayout.Button(finding.IsChoice ? "Choose" : "Mend")) action = finding.Mend;
            }
            EditorGUILayout.EndScrollView();
            if (!GUILayout.Button("Check Again") && action == null) return;
            isStale = true;
            Repaint();
            try
            {
                action?.Invoke();
            }
            catch (MissingMemberException error)
            {
                Debug.LogError("Roomwalk: this version of Unity does not let Roomwalk change mixers (" +
                               error.Message + "); make the change by hand", this);
            }
        }
    }
}
