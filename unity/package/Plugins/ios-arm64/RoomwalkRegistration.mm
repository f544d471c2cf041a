// iOS links audio plug-ins into the player, where Unity has to be told about them. The function
// has a name of its own, because other vendors' libraries define the usual one.

#import "UnityAppController.h"

struct UnityAudioEffectDefinition;
extern "C" int roomwalk_unity_effect_definitions(UnityAudioEffectDefinition ***);
extern "C" void UnityRegisterAudioPlugin(int (*)(UnityAudioEffectDefinition ***));

@interface RoomwalkAppController : UnityAppController
@end

@implementation RoomwalkAppController
- (void)preStartUnity {
  [super preStartUnity];
  UnityRegisterAudioPlugin(roomwalk_unity_effect_definitions);
}
@end

IMPL_APP_CONTROLLER_SUBCLASS(RoomwalkAppController)
