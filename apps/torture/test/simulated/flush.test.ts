import { crashSuite } from "./suite.js";

crashSuite("flush");
