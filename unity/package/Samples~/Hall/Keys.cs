#if ENABLE_INPUT_SYSTEM && !ENABLE_LEGACY_INPUT_MANAGER
using UnityEngine.InputSystem;
#endif
using UnityEngine;

namespace Roomwalk.Samples
{
    /// <summary>Reads letter keys from whichever input system the project has turned on.</summary>
    static class Keys
    {
        public static float Axis(char less, char more) => (IsHeld(more) ? 1 : 0) - (IsHeld(less) ? 1 : 0);

#if ENABLE_INPUT_SYSTEM && !ENABLE_LEGACY_INPUT_MANAGER
        static bool IsHeld(char letter) => Keyboard.current != null && Keyboard.current[Key.A + (letter - 'A')].isPressed;
#else
        static bool IsHeld(char letter) => Input.GetKey(KeyCode.A + (letter - 'A'));
#endif
    }
}
