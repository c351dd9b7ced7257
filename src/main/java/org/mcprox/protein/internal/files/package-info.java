/** The stored model, and results in other programs' formats. */
@NullMarked
package org.mcprox.protein.internal.files;

import org.jspecify.annotations.NullMarked;
