/** Reads an alignment's file, chooses its columns and codes its letters. */
@NullMarked
package org.mcprox.protein.internal.alignment;

import org.jspecify.annotations.NullMarked;
