/** The options and results that every model shares. */
@NullMarked
package org.mcprox.fit;

import org.jspecify.annotations.NullMarked;
