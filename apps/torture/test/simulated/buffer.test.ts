import { crashSuite } from "./suite.js";

crashSuite("buffer");
