// One file, so that all cases share the compiler's parsed libraries.
import './valid-apps.js';
import './findings.js';
import './command.js';
