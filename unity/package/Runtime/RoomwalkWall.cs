using System;
using UnityEngine;

namespace Roomwalk
{
    /// <summary>The kinds of wall that a box or a floor polygon has.</summary>
    public enum RoomwalkWallKind { Side, Floor, Ceiling }

    /// <summary>One wall of a room that differs from the rest: a curtain, a carpet, or the open sky.</summary>
    [Serializable]
    public struct RoomwalkWall
    {
        [Tooltip("Which wall it is.")]
        public RoomwalkWallKind kind;

        [Min(0), Tooltip("Which side. That of a polygon runs from the corner with this number to the " +
                         "next. A box has +z, -x, -z and +x.")]
        public int side;

        [Range(0, 1), Tooltip("The share of the power that the wall does not mirror.")]
        public float absorption;

        [Tooltip("An open wall bounds the room, but neither reflects sound nor stops it.")]
        public bool open;
    }
}
