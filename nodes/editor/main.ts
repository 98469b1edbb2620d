import '../receiver/editor';
import '../in/editor';
import '../decode/editor';
import '../command/editor';
import '../status/editor';
import '../track/editor';
import '../zone/editor';
import '../format/editor';
import '../corrections/editor';
import { addSidebar } from '../sidebar/editor/sidebar';
import { translateCountedStatuses } from './counted-status';
import { flagUsersOfDeletedReceivers } from './receiver-choice';

addSidebar();
translateCountedStatuses();
flagUsersOfDeletedReceivers();
