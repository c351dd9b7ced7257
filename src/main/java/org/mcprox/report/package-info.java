/** The page that shows a result. */
@NullMarked
package org.mcprox.report;

import org.jspecify.annotations.NullMarked;
