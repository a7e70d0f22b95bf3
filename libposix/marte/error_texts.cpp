// The words for MaRTE's own error numbers.
#include <intr.h>
#include <sched.h>

// newlib's strerror asks this about a number that it does not know.
extern "C" const char* _user_strerror(int error, int /* internal */, int* /* errno */) {
    switch (error) {
    case ENOISR:
        return "No such interrupt handler";
    case EMASKED:
        return "Scheduling event is masked";
    case EREJECT:
        return "Refused by the application's scheduler";
    case EPOLICY:
        return "Not scheduled by the application";
    default:
        return nullptr;
    }
}
