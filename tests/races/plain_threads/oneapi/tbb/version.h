#pragma once

// NOLINTNEXTLINE(readability-identifier-naming): oneTBB's name
inline const char* TBB_runtime_version() { return "plain threads"; }
