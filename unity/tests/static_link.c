// Links the static library beside another vendor's plug-in, as an iOS player does. REGISTERED is
// the function that the package hands to Unity there.

#include <stdio.h>
#include <string.h>

#include "host/unity.h"

int REGISTERED(Definition ***);

// The other vendor's.
int UnityGetAudioEffectDefinitions(Definition ***list) { return *list = NULL, 0; }

int main(void) {
    Definition **list;
    if (REGISTERED(&list) != 2 || strcmp(list[1]->name, "Roomwalk Spatializer") != 0) return 1;
    puts("static link: passed");
}
