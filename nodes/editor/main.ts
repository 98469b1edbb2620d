import '../receiver/editor';
import '../in/editor';
import '../decode/editor';
import '../command/editor';
import '../status/editor';
import { addSidebar } from '../sidebar/editor/sidebar';

addSidebar();
