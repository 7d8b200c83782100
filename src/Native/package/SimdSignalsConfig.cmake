if(NOT TARGET SimdSignals::simdsignals)
    get_filename_component(_simdsignals_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
    add_library(SimdSignals::simdsignals SHARED IMPORTED)
    set_target_properties(SimdSignals::simdsignals PROPERTIES
        IMPORTED_LOCATION "${_simdsignals_prefix}/lib/libsimdsignals.so"
        INTERFACE_INCLUDE_DIRECTORIES "${_simdsignals_prefix}/include")
    unset(_simdsignals_prefix)
endif()
