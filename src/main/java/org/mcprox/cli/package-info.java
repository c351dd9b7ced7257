/** The command line: one class a command, each a thin layer over the library. Not an API. */
@NullMarked
package org.mcprox.cli;

import org.jspecify.annotations.NullMarked;
