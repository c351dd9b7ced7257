/** Tables and result files. */
@NullMarked
package org.mcprox.io;

import org.jspecify.annotations.NullMarked;
