# Runs at every build, as the commit changes without CMake noticing. configure_file leaves the
# output alone if it is the same, so nothing is recompiled for it.
set(commit "")
if(EXISTS "${SOURCE}/.git")
    execute_process(COMMAND git -C "${SOURCE}" describe --always --dirty --abbrev=40 --exclude=*
                    OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(NOT commit)
    set(commit unknown)
endif()
configure_file("${INPUT}" "${OUTPUT}" @ONLY)
