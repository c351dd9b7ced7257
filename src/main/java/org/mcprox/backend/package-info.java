/** Where the samplers run. */
@NullMarked
package org.mcprox.backend;

import org.jspecify.annotations.NullMarked;
