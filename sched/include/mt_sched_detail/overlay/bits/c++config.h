/* Stands before libstdc++'s header of this name, so that std::string is compiled with the program
 * and not taken from the library, where its accesses would go unseen. SPDX-License-Identifier: MIT
 */
#include_next <bits/c++config.h>

#undef _GLIBCXX_EXTERN_TEMPLATE
#define _GLIBCXX_EXTERN_TEMPLATE (-1)
