/** Many fits at once. */
@NullMarked
package org.mcprox.batch;

import org.jspecify.annotations.NullMarked;
