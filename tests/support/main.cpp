// Catch2 2 is a header that brings its own `main`; Catch2 3 is a library.
#define CATCH_CONFIG_MAIN
#include "support/catch.hpp"

#ifdef PSIDX_CATCH_3
#include <catch2/catch_session.hpp>

int main(int count, char** words) { return Catch::Session().run(count, words); }
#endif
