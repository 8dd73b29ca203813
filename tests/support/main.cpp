// Catch2 2 is a header that a program compiles once; Catch2 3 is a library.
#define CATCH_CONFIG_RUNNER
#include "support/catch.hpp"

#ifdef PSIDX_CATCH_3
#include <catch2/catch_session.hpp>
#endif

int main(int count, char** words) { return Catch::Session().run(count, words); }
