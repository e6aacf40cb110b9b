/* Stands for libc++'s header of this name, so that std::string is compiled with the program and
 * not taken from the library, where its accesses would go unseen. SPDX-License-Identifier: MIT */
#define _LIBCPP_STRING_V1_EXTERN_TEMPLATE_LIST(...)
#define _LIBCPP_STRING_UNSTABLE_EXTERN_TEMPLATE_LIST(...)
